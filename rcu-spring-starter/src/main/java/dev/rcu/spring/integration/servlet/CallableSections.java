package dev.rcu.spring.integration.servlet;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.Pin;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.CallableProcessingInterceptor;
import org.springframework.web.servlet.config.annotation.AsyncSupportConfigurer;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Keeps a {@code Callable} or a streaming body on its request's generation, whichever executor Spring MVC uses. */
public final class CallableSections implements CallableProcessingInterceptor, WebMvcConfigurer {

    private static final ThreadLocal<@Nullable ReadSection> ENTERED = new ThreadLocal<>();

    @Override
    public void configureAsyncSupport(AsyncSupportConfigurer configurer) {
        configurer.registerCallableInterceptors(this);
    }

    @Override
    public <T> void preProcess(NativeWebRequest request, Callable<T> task) {
        Pin pin = RequestSections.pinOf(request);
        if (pin != null) {
            ENTERED.set(pin.enter());
        }
    }

    /** Also called on the request's thread, without the method above, when the executor refuses. */
    @Override
    public <T> void postProcess(NativeWebRequest request, Callable<T> task, @Nullable Object result) {
        ReadSection section = ENTERED.get();
        if (section != null) {
            ENTERED.remove();
            section.close();
        }
    }
}
