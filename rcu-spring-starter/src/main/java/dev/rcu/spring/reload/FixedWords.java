package dev.rcu.spring.reload;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.Assert;

/** The parts of a message that read the same whatever the values are. A mask in one would garble it, and betray the value. */
final class FixedWords {

    private static final Pattern SPRINGS = Pattern.compile(
            "is not a valid (?:simple |ISO-8601 )?(?:duration|period|data size)(?:, cannot detect any known style)?"
                    + "|Cron expression must consist of 6 fields|Encountered invalid @Scheduled method");

    /** These quote nobody else's text. */
    private static final Pattern OUR_CLASSES =
            Pattern.compile("dev\\.rcu\\.spring\\.(callback|generation|publish)\\..*");

    private FixedWords() {}

    /** Whether the starter wrote the message, which then has no value in it. */
    static boolean isOurs(Throwable thrown) {
        return Stream.of(thrown.getStackTrace())
                .map(StackTraceElement::getClassName)
                .dropWhile(Assert.class.getName()::equals)
                .limit(1)
                .anyMatch(name -> OUR_CLASSES.matcher(name).matches() && isInOurJar(name));
    }

    private static boolean isInOurJar(String name) {
        try {
            return Objects.equals(
                    Class.forName(name, false, FixedWords.class.getClassLoader())
                            .getProtectionDomain()
                            .getCodeSource(),
                    FixedWords.class.getProtectionDomain().getCodeSource());
        } catch (ClassNotFoundException somebodyElses) {
            return false;
        }
    }

    /** The words for a failure to which the JDK gives none. */
    static Optional<String> explaining(Throwable thrown) {
        return Stream.of(thrown.getStackTrace())
                .limit(1)
                .filter(frame -> thrown instanceof IllegalArgumentException
                        && frame.getClassName().equals(ThreadPoolExecutor.class.getName())
                        && frame.getMethodName().matches("<init>|set(Core|Maximum)PoolSize"))
                .map(frame -> "a thread pool's max size must be at least its core size and at least 1,"
                        + " and neither its core size nor its keep-alive may be negative")
                .findFirst();
    }

    /** A limit counts only in a validator's message: in the application's own, the same words may come before a value. */
    static List<Pattern> in(Throwable thrown) {
        boolean validators = thrown.getClass().getName().equals("jakarta.validation.ConstraintViolationException");
        return Stream.concat(Stream.of(SPRINGS), validators ? Constraints.standardMessages() : Stream.empty())
                .toList();
    }
}
