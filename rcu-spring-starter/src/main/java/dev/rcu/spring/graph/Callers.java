package dev.rcu.spring.graph;

import dev.rcu.spring.proxy.Proxies;
import java.lang.StackWalker.StackFrame;
import java.security.CodeSource;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who is on the calling thread's stack. Asked only while a bean is being made or the application starts. */
final class Callers {

    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
    private static final @Nullable CodeSource OURS =
            Callers.class.getProtectionDomain().getCodeSource();

    private static final int PROBE_DEPTH = 40;

    private Callers() {}

    /** The innermost first. */
    static <T> T walk(Function<Stream<StackFrame>, T> reader) {
        return WALKER.walk(reader);
    }

    /** Whether it is part of the starter. A proxy is not, wherever it is defined. */
    static boolean isOurs(Class<?> type) {
        return type.getName().startsWith("dev.rcu.spring.")
                && !Proxies.isProxyClass(type)
                && Objects.equals(OURS, type.getProtectionDomain().getCodeSource());
    }

    static boolean isSpring(Class<?> type) {
        return type.getName().startsWith("org.springframework.")
                && !type.getName().startsWith("org.springframework.samples.");
    }

    static boolean isJdk(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return loader == null || loader == ClassLoader.getPlatformClassLoader();
    }

    /** Whether Boot only asks what kind of database it has, to decide whether to run its scripts. */
    static boolean isProbing() {
        return walk(frames -> frames.limit(PROBE_DEPTH)
                .anyMatch(frame -> isSpring(frame.getDeclaringClass())
                        && frame.getMethodName().startsWith("isEmbedded")));
    }

    /** Whether the keys of a source are being listed by other than the binder, which looks up those that it takes. */
    static boolean isListing() {
        return walk(frames -> frames.map(StackFrame::getDeclaringClass)
                .filter(type ->
                        !isOurs(type) && !isJdk(type) && !type.getName().startsWith("org.springframework.core.env."))
                .findFirst()
                .filter(type -> !type.getName().startsWith("org.springframework.boot.context.properties."))
                .isPresent());
    }
}
