package dev.rcu.spring.reader;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Pin;
import dev.rcu.spring.generation.ThreadViews;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.function.Supplier;

/**
 * Makes each servlet request one section. The filter puts every dispatch on the request's generation. The listener ends
 * the section, because the container renders an error page only after the first dispatch has left all filters.
 */
public final class RequestSections implements Filter, ServletRequestListener {

    private static final String PIN = RequestSections.class.getName() + ".pin";

    /** In place of a pin until the first dispatch, as a sign that the listener will hear of this request's end. */
    private static final Object EXPECTED = "expected";

    private final ThreadViews views;

    public RequestSections(ThreadViews views) {
        this.views = views;
    }

    @Override
    public void requestInitialized(ServletRequestEvent event) {
        // Not pinned yet: if a later listener throws, the container never announces the end.
        if (event.getServletRequest().getAttribute(PIN) == null) {
            event.getServletRequest().setAttribute(PIN, EXPECTED);
        }
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Object known = request.getAttribute(PIN);
        Pin pin = known instanceof Pin existing ? existing : views.pin(describe(request));
        try (ReadSection section = pin.enter()) {
            if (known != pin) {
                request.setAttribute(PIN, pin);
            }
            chain.doFilter(request, response);
        } finally {
            // No listener, as under MockMvc.
            if (known == null) {
                pin.release();
                request.removeAttribute(PIN);
            }
        }
    }

    @Override
    public void requestDestroyed(ServletRequestEvent event) {
        if (event.getServletRequest().getAttribute(PIN) instanceof Pin pin) {
            pin.release();
        }
    }

    private static Supplier<String> describe(ServletRequest request) {
        if (!(request instanceof HttpServletRequest http)) {
            return () -> "request";
        }
        // Copied now, since containers recycle requests. Path parameters can hold a session id.
        String method = http.getMethod();
        String path = http.getRequestURI();
        return () -> method + " " + path.replaceAll(";[^/]*", "");
    }
}
