package dev.rcu.spring.integration.servlet;

import jakarta.servlet.ServletRequest;
import java.lang.reflect.Method;
import org.springframework.util.ReflectionUtils;

/** Jetty tells a request listener of the end of each dispatch, so it has to be asked for the end of the request. */
final class JettyRequests {

    private JettyRequests() {}

    /** Jetty has one such class for each version of the servlet API, and they share no interface. */
    static boolean whenComplete(ServletRequest request, Runnable action) {
        Method unwrap = ReflectionUtils.findMethod(request.getClass(), "getRequest");
        if (unwrap != null
                && ReflectionUtils.invokeMethod(unwrap, request) instanceof org.eclipse.jetty.server.Request own) {
            org.eclipse.jetty.server.Request.addCompletionListener(own, failure -> action.run());
            return true;
        }
        return false;
    }
}
