package dev.rcu.spring.section;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.source.Snapshot;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;

/**
 * The work that sees a candidate before it is published: the threads that prepare it, and the threads and tasks that they
 * begin. Such work is in no section. It merely finds the candidate where others find the newest generation, and once the
 * preview has ended, it is like any other. So it may run for good.
 */
public final class Preview implements Hold {

    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.SHOW_HIDDEN_FRAMES);

    private final ThreadViews views;

    @SuppressWarnings("ThreadLocalUsage") // membership lapses with the preview
    private final Members members = new Members();

    /** The classes of the beans that are being rebuilt, and their superclasses. */
    private final Set<String> rebuilt = new HashSet<>();

    /** Null once it has ended, so that a task which runs for good does not keep the candidate from the collector. */
    private volatile @Nullable View candidate;

    private volatile boolean discarded;

    /** @param next has gaps for the beans that it is going to rebuild */
    Preview(ThreadViews views, Generation live, Generation next) {
        this.views = views;
        for (int index = 0; index < next.instances.length; index++) {
            if (next.instances[index] == null) {
                noteRebuilt(AopUtils.getTargetClass(live.instance(index).bean));
            }
        }
        this.candidate = new Unfinished(live, next);
    }

    private void noteRebuilt(@Nullable Class<?> type) {
        if (type != null && type.getClassLoader() != null) {
            rebuilt.add(type.getName());
            noteRebuilt(type.getSuperclass());
        }
    }

    /** Says that the candidate will never be live. Its work goes on seeing it until {@link #end}, while it is closed. */
    public void discard() {
        discarded = true;
    }

    public boolean isDiscarded() {
        return discarded;
    }

    public void end() {
        candidate = null;
        views.forget(this);
    }

    /** What this thread sees outside any section, if that is not the newest generation. */
    @Nullable
    View candidateForThisThread() {
        return includes(members.get()) ? candidate : null;
    }

    private boolean includes(@Nullable Membership membership) {
        return membership == Membership.WHOLE
                || (membership == Membership.POOLED
                        && STACK.walk(frames -> frames.anyMatch(frame -> isRebuilt(frame.getClassName()))));
    }

    /** Or is a lambda or an inner class of one. A proxy, which anybody may call, has the same kind of name as a lambda. */
    private boolean isRebuilt(String className) {
        int generated = className.indexOf("$$");
        if (generated >= 0) {
            return className.startsWith("$$Lambda", generated) && isRebuilt(className.substring(0, generated));
        }
        int inner = className.lastIndexOf('$');
        return rebuilt.contains(className) || (inner > 0 && isRebuilt(className.substring(0, inner)));
    }

    /** A build shows the live snapshot while it creates an ordinary singleton, whose work is not the candidate's. */
    boolean isShownBy(View view) {
        View shown = candidate;
        return shown != null && view.number() == shown.number() && view.snapshot() == shown.snapshot();
    }

    @Override
    public ReadSection enter() {
        return includeUntilClosed(() -> {});
    }

    ReadSection includeUntilClosed(ReadSection inner) {
        Membership before = members.get();
        members.set(Membership.WHOLE);
        return () -> {
            if (before == null) {
                members.remove();
            } else {
                members.set(before);
            }
            inner.close();
        };
    }

    void excludeThisThread() {
        members.remove();
    }

    @Override
    public void close() {}

    private enum Membership {
        WHOLE,

        /**
         * A pool's worker. Nothing tells a bean's own pool from one that goes on to run other people's tasks, so the worker
         * belongs only while it runs the code of a rebuilt bean.
         */
        POOLED
    }

    private final class Members extends InheritableThreadLocal<@Nullable Membership> {

        /** Runs in a thread's constructor, which is copying its creator's inheritable values: read none of them here. */
        @Override
        protected @Nullable Membership childValue(@Nullable Membership creator) {
            if (candidate == null || creator == null) {
                return null;
            }
            View inSection = views.thread().view;
            if (inSection != null ? !isShownBy(inSection) : !includes(creator)) {
                return null;
            }
            // Pools make their workers through a ThreadFactory.
            boolean pooled = STACK.walk(
                    frames -> frames.anyMatch(frame -> frame.getMethodName().equals("newThread")));
            return pooled ? Membership.POOLED : Membership.WHOLE;
        }
    }

    /** A reader cannot wait for a bean to be built. A bean's dependencies are built before it begins any work. */
    private static final class Unfinished extends View {

        private final Generation live;
        private final Generation next;

        Unfinished(Generation live, Generation next) {
            this.live = live;
            this.next = next;
        }

        @Override
        public long number() {
            return next.number();
        }

        @Override
        public Snapshot snapshot() {
            return next.snapshot();
        }

        @Override
        public Instance instance(int index) {
            // A racy read, which is safe because an Instance's fields are final.
            Instance built = next.instances[index];
            return built != null ? built : live.instance(index);
        }
    }
}
