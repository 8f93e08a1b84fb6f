package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Hold;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;

/**
 * Keeps an {@code @Async} method on its caller's generation. The hold travels in the invocation, so it does not matter
 * which executor runs that, or what stands around the executor.
 */
record AsyncMethods(MethodInterceptor submitter, ThreadViews views) implements MethodInterceptor {

    /** Spring has no way to add to the advice short of replacing its post-processor. */
    static void install(AsyncAnnotationBeanPostProcessor processor, ThreadViews views) {
        DirectFieldAccessor fields = new DirectFieldAccessor(processor);
        if (fields.isWritableProperty("advisor.advice")
                && fields.getPropertyValue("advisor") instanceof Advisor advisor
                && advisor.getAdvice() instanceof MethodInterceptor submitter) {
            fields.setPropertyValue("advisor.advice", new AsyncMethods(submitter, views));
        } else {
            LogFactory.getLog(AsyncMethods.class)
                    .warn("In this version of Spring an @Async method keeps its generation only on Spring's own"
                            + " executors. Pass any other through RcuConfig.wrap().");
        }
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        if (!EndlessTasks.includes(invocation, views)) {
            return submit(invocation, views.share());
        }
        Hold preview = views.preview();
        try (ReadSection none = views.outside()) {
            return submit(invocation, preview);
        }
    }

    private @Nullable Object submit(MethodInvocation invocation, @Nullable Hold hold) throws Throwable {
        if (hold == null) {
            return submitter.invoke(invocation);
        }
        HeldInvocation held = new HeldInvocation(invocation, hold);
        Object result;
        try (ReadSection submitting = hold.enter()) {
            result = submitter.invoke(held);
        } catch (Throwable refusal) {
            held.release();
            throw refusal;
        }
        if (hold instanceof Pin pin && pin.isShared()) {
            // The executor has taken a pin of its own, and unlike us it knows when it drops a task.
            held.release();
        } else if (result instanceof CompletableFuture<?> future) {
            // If it is cancelled, it never proceeds.
            CompletableFuture<?> unused = future.whenComplete((value, failure) -> hold.close());
        }
        return result;
    }

    private static final class HeldInvocation implements MethodInvocation {

        private final MethodInvocation invocation;
        private final Hold hold;
        private final Cleaner.Cleanable cleanable;

        HeldInvocation(MethodInvocation invocation, Hold hold) {
            this.invocation = invocation;
            this.hold = hold;
            this.cleanable = PinnedTask.DROPPED.register(this, hold::close);
        }

        void release() {
            cleanable.clean();
        }

        @Override
        public @Nullable Object proceed() throws Throwable {
            try (ReadSection section = hold.enter()) {
                return invocation.proceed();
            } finally {
                release();
                Reference.reachabilityFence(this);
            }
        }

        @Override
        public Method getMethod() {
            return invocation.getMethod();
        }

        @Override
        public @Nullable Object[] getArguments() {
            return invocation.getArguments();
        }

        @Override
        public @Nullable Object getThis() {
            return invocation.getThis();
        }

        @Override
        public AccessibleObject getStaticPart() {
            return invocation.getStaticPart();
        }
    }
}
