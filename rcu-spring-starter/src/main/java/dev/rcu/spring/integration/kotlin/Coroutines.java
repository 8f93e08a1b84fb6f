package dev.rcu.spring.integration.kotlin;

import dev.rcu.spring.proxy.Suspensions;
import dev.rcu.spring.section.Hold;
import dev.rcu.spring.section.ThreadViews;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import org.jspecify.annotations.Nullable;

/** Makes a {@code suspend} function one section, on whichever threads it is resumed, until it completes. */
public final class Coroutines implements Suspensions {

    private final ThreadViews views;

    /** One for each application. */
    private final CoroutineContext.Key<CoroutineSection> key = new CoroutineContext.Key<>() {};

    public Coroutines(ThreadViews views) {
        this.views = views;
    }

    @Override
    @SuppressWarnings("unchecked")
    public Object begin(Object continuation) {
        Continuation<Object> caller = (Continuation<Object>) continuation;
        CoroutineSection outer = caller.getContext().get(key);
        Hold hold = outer != null && !outer.hasEnded() ? null : views.share();
        return hold == null ? caller : new Completion(caller, new CoroutineSection(key, hold));
    }

    @Override
    public void returned(@Nullable Object result, Object continuation) {
        if (result != IntrinsicsKt.getCOROUTINE_SUSPENDED() && continuation instanceof Completion completion) {
            completion.section.end();
        }
    }

    private static final class Completion implements Continuation<Object> {

        private final Continuation<Object> caller;
        private final CoroutineSection section;
        private final CoroutineContext context;

        Completion(Continuation<Object> caller, CoroutineSection section) {
            this.caller = caller;
            this.section = section;
            this.context = caller.getContext().plus(section);
        }

        @Override
        public CoroutineContext getContext() {
            return context;
        }

        /** The caller goes on in this very frame, and a loop of calls must not stay on the first one's generation. */
        @Override
        public void resumeWith(Object result) {
            section.leaveOnThisThread();
            section.end();
            caller.resumeWith(result);
        }
    }
}
