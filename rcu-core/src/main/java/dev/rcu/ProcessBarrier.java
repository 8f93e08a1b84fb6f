package dev.rcu;

import java.lang.invoke.MethodHandle;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/**
 * A way to have every running thread of the process pass a full fence, as liburcu's memb flavour has. This library is built
 * for Java 17, so it reaches the foreign-function API by reflection.
 */
record ProcessBarrier(RcuStats.Ordering kind, Runnable action) {

    private static final Map<String, Long> MEMBARRIER_CALLS = Map.of("amd64", 324L, "aarch64", 283L);
    private static final long PRIVATE_EXPEDITED = 1 << 3;
    private static final long REGISTER_PRIVATE_EXPEDITED = 1 << 4;
    private static final boolean HAS_FOREIGN = Runtime.version().feature() >= 22;

    /** The cheapest that works here. All rely on how HotSpot compiles an opaque store, so other JVMs get none. */
    static Optional<ProcessBarrier> find() {
        if (!System.getProperty("java.vm.name", "").matches("(OpenJDK|Java HotSpot).* (Server|Client) VM")) {
            return Optional.empty();
        }
        return Stream.<Callable<Optional<ProcessBarrier>>>of(
                        ProcessBarrier::membarrier, ProcessBarrier::handshake, ProcessBarrier::safepoint)
                .flatMap(way -> tried(way).stream())
                .findFirst();
    }

    private static Optional<ProcessBarrier> tried(Callable<Optional<ProcessBarrier>> way) {
        try {
            Optional<ProcessBarrier> found = way.call();
            found.ifPresent(barrier -> barrier.action.run());
            return found;
        } catch (Exception | LinkageError unavailable) {
            return Optional.empty();
        }
    }

    /** Only where native access has been granted already, since asking for it prints a warning. */
    private static Optional<ProcessBarrier> membarrier() throws ReflectiveOperationException {
        Long number = MEMBARRIER_CALLS.get(System.getProperty("os.arch"));
        if (!HAS_FOREIGN
                || number == null
                || !"Linux".equals(System.getProperty("os.name"))
                || !(boolean)
                        Module.class.getMethod("isNativeAccessEnabled").invoke(ProcessBarrier.class.getModule())) {
            return Optional.empty();
        }
        MethodHandle syscall = linkSyscall();
        call(syscall, number, REGISTER_PRIVATE_EXPEDITED);
        return Optional.of(
                new ProcessBarrier(RcuStats.Ordering.MEMBARRIER, () -> call(syscall, number, PRIVATE_EXPEDITED)));
    }

    private static MethodHandle linkSyscall() throws ReflectiveOperationException {
        Class<?> linkerType = foreign("Linker");
        Class<?> layoutType = foreign("MemoryLayout");
        Class<?> signatureType = foreign("FunctionDescriptor");
        Class<?> optionType = foreign("Linker$Option");
        Object linker = linkerType.getMethod("nativeLinker").invoke(null);
        Optional<?> address = (Optional<?>) foreign("SymbolLookup")
                .getMethod("find", String.class)
                .invoke(linkerType.getMethod("defaultLookup").invoke(linker), "syscall");
        Object word = foreign("ValueLayout").getField("JAVA_LONG").get(null);
        Object signature = signatureType
                .getMethod("of", layoutType, layoutType.arrayType())
                .invoke(null, word, arrayOf(layoutType, word, word, word, word));
        Object variadic = optionType.getMethod("firstVariadicArg", int.class).invoke(null, 1);
        return (MethodHandle) linkerType
                .getMethod("downcallHandle", foreign("MemorySegment"), signatureType, optionType.arrayType())
                .invoke(linker, address.orElseThrow(), signature, arrayOf(optionType, variadic));
    }

    private static void call(MethodHandle syscall, long number, long command) {
        long result;
        try {
            result = (long) syscall.invokeExact(number, command, 0L, 0L);
        } catch (Throwable failure) {
            throw failed(failure);
        }
        if (result != 0) {
            throw new IllegalStateException("The kernel has refused membarrier");
        }
    }

    /** Closing a shared arena has each thread stop by, to see that it is not inside an access. */
    private static Optional<ProcessBarrier> handshake() throws ReflectiveOperationException {
        if (!HAS_FOREIGN) {
            return Optional.empty();
        }
        Method open = foreign("Arena").getMethod("ofShared");
        return Optional.of(new ProcessBarrier(RcuStats.Ordering.HANDSHAKE, () -> {
            try {
                ((AutoCloseable) open.invoke(null)).close();
            } catch (Exception e) {
                throw failed(e instanceof InvocationTargetException call ? call.getTargetException() : e);
            }
        }));
    }

    /** Asking for a stack through this bean stops all threads. */
    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private static Optional<ProcessBarrier> safepoint() {
        if (HAS_FOREIGN) {
            return Optional.empty();
        }
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        return Optional.of(new ProcessBarrier(
                RcuStats.Ordering.SAFEPOINT,
                () -> threads.getThreadInfo(Thread.currentThread().getId(), 1)));
    }

    /** As an error, so that the engine takes it for a passing one, and tries again. */
    private static Error failed(Throwable failure) {
        return failure instanceof Error error ? error : new LinkageError("The process-wide barrier failed", failure);
    }

    private static Class<?> foreign(String name) throws ClassNotFoundException {
        return Class.forName("java.lang.foreign." + name);
    }

    private static Object arrayOf(Class<?> type, Object... elements) {
        Object array = Array.newInstance(type, elements.length);
        System.arraycopy(elements, 0, array, 0, elements.length);
        return array;
    }
}
