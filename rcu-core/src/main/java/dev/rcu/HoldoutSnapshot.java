package dev.rcu;

import java.util.List;
import org.jspecify.annotations.Nullable;

record HoldoutSnapshot(String description, @Nullable String thread, List<StackTraceElement> stack)
        implements Stall.Holdout {

    static HoldoutSnapshot of(String description, @Nullable Thread thread) {
        return thread == null
                ? new HoldoutSnapshot(description, null, List.of())
                : new HoldoutSnapshot(description, thread.getName(), List.of(thread.getStackTrace()));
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
