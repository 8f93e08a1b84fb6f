package dev.rcu.spring.reader;

import dev.rcu.spring.section.ThreadViews;
import java.lang.StackWalker.StackFrame;
import java.util.Iterator;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.springframework.context.Lifecycle;
import org.springframework.scheduling.SchedulingAwareRunnable;
import org.springframework.util.ClassUtils;
import org.springframework.util.concurrent.FutureUtils;

/**
 * Recognises the tasks that would keep their submitter's generation for good, and so get no pin: those that say that they
 * are long-lived, those that a {@link Lifecycle} begins as it starts, and the loops of a listener container, which may also
 * come as short tasks that each submit the next.
 */
final class EndlessTasks {

    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /** Deep enough for a {@code start()} behind a few executors that delegate to each other. */
    private static final int FRAMES = 32;

    private static final ClassValue<Kind> KINDS = new ClassValue<>() {
        @Override
        protected Kind computeValue(Class<?> type) {
            Class<?> host = type.getNestHost();
            if (isContainer(type) || isContainer(host)) {
                return Kind.CONTAINER;
            }
            boolean passesTasksOn = host == EndlessTasks.class
                    || host == TaskExecutors.class
                    || host == Decorators.class
                    || host == Submission.class
                    || host == FutureUtils.class
                    || Executor.class.isAssignableFrom(host)
                    || Future.class.isAssignableFrom(host);
            return passesTasksOn ? Kind.CARRIER : Kind.OTHER;
        }
    };

    private enum Kind {
        CONTAINER,
        CARRIER,
        OTHER
    }

    private EndlessTasks() {}

    /** For a task that this thread is submitting. Outside a section there is no pin to keep, and so no need to look. */
    static boolean includes(Object task, ThreadViews views) {
        return views.isInSection()
                && ((task instanceof SchedulingAwareRunnable aware && aware.isLongLived())
                        || KINDS.get(task.getClass()) == Kind.CONTAINER
                        || STACK.walk(
                                frames -> beginsEndlessWork(frames.limit(FRAMES).iterator())));
    }

    /** A future or a delegating executor hides whose task it is, but the submitter is on the stack. */
    private static boolean beginsEndlessWork(Iterator<StackFrame> frames) {
        boolean pastSubmitter = false;
        while (frames.hasNext()) {
            StackFrame frame = frames.next();
            Class<?> type = frame.getDeclaringClass();
            Kind kind = KINDS.get(type);
            // Further down, a container is only delivering a message to the submitter.
            if ((kind == Kind.CONTAINER && !pastSubmitter)
                    || (Lifecycle.class.isAssignableFrom(type)
                            && frame.getMethodName().equals("start"))) {
                return true;
            }
            pastSubmitter |= kind != Kind.CARRIER;
        }
        return false;
    }

    /** Spring's messaging projects share no type for them, only a name and a life cycle. */
    private static boolean isContainer(Class<?> type) {
        return Lifecycle.class.isAssignableFrom(type)
                && Stream.concat(
                                Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass),
                                ClassUtils.getAllInterfacesForClassAsSet(type).stream())
                        .anyMatch(each -> each.getName().endsWith("ListenerContainer"));
    }
}
