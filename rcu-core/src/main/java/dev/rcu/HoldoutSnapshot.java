package dev.rcu;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

record HoldoutSnapshot(String description, @Nullable String thread, List<StackTraceElement> stack)
        implements Stall.Holdout {

    /** Until then the frames of another thread's stack kept their classes, and so a plug-in's loader, alive. */
    private static final boolean FRAMES_KEEP_CLASSES = Runtime.version().feature() < 21;

    static HoldoutSnapshot of(String description, @Nullable Thread thread) {
        return thread == null
                ? new HoldoutSnapshot(description, null, List.of())
                : new HoldoutSnapshot(description, thread.getName(), stackOf(thread));
    }

    private static List<StackTraceElement> stackOf(Thread thread) {
        return Stream.of(thread.getStackTrace())
                .map(frame -> FRAMES_KEEP_CLASSES ? copy(frame) : frame)
                .toList();
    }

    private static StackTraceElement copy(StackTraceElement frame) {
        return new StackTraceElement(
                frame.getClassLoaderName(),
                frame.getModuleName(),
                frame.getModuleVersion(),
                frame.getClassName(),
                frame.getMethodName(),
                frame.getFileName(),
                frame.getLineNumber());
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder(Reporter.printable(description));
        if (thread != null) {
            text.append(" on thread \"").append(Reporter.printable(thread)).append('"');
        }
        stack.forEach(frame -> text.append("\n\tat ").append(frame));
        return text.toString();
    }
}
