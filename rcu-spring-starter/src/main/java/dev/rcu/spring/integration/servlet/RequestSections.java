package dev.rcu.spring.integration.servlet;

import dev.rcu.ReadSection;
import dev.rcu.spring.reader.Request;
import dev.rcu.spring.rollout.TrafficSplit;
import dev.rcu.spring.rollout.Visit;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.RequestAttributes;

/**
 * Makes each servlet request one section. The filter puts every dispatch on the request's generation. The listener ends
 * the section, because the container renders an error page only after the first dispatch has left all filters.
 */
public final class RequestSections implements Filter, ServletRequestListener {

    private static final String STATE = RequestSections.class.getName();

    private final ThreadViews views;
    private final TrafficSplit traffic;

    public RequestSections(ThreadViews views, TrafficSplit traffic) {
        this.views = views;
        this.traffic = traffic;
    }

    /** The pin behind a request's attributes. */
    static @Nullable Pin pinOf(RequestAttributes request) {
        return request.getAttribute(STATE, RequestAttributes.SCOPE_REQUEST) instanceof State state ? state.pin : null;
    }

    @Override
    public void requestInitialized(ServletRequestEvent event) {
        ServletRequest request = event.getServletRequest();
        // Not pinned yet: if a later listener throws, the container never announces the end.
        if (request.getAttribute(STATE) == null) {
            State state = new State();
            state.endsByItself = request.getClass().getName().startsWith("org.eclipse.jetty.")
                    && JettyRequests.whenComplete(request, state::end);
            request.setAttribute(STATE, state);
        }
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        if (request.getAttribute(STATE) instanceof State state) {
            dispatch(state, request, response, chain);
            return;
        }
        // No listener, as under MockMvc.
        State state = new State();
        request.setAttribute(STATE, state);
        try {
            dispatch(state, request, response, chain);
        } finally {
            state.end();
            request.removeAttribute(STATE);
        }
    }

    private void dispatch(State state, ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Pin pin = state.pin;
        if (pin == null) {
            Request work = describe(request);
            Visit visit = traffic.isOnTrial() && request instanceof HttpServletRequest http
                    ? traffic.admit(work, new ServletCaller(http))
                    : null;
            pin = visit != null ? visit.pin() : views.pin(work);
            state.begin(pin, visit);
        }
        boolean threw = true;
        try (ReadSection section = pin.enter()) {
            chain.doFilter(request, response);
            threw = false;
        } finally {
            if (state.status != null) {
                state.status.note(request, response, threw);
            }
        }
    }

    @Override
    public void requestDestroyed(ServletRequestEvent event) {
        if (event.getServletRequest().getAttribute(STATE) instanceof State state && !state.endsByItself) {
            state.end();
        }
    }

    private static Request describe(ServletRequest request) {
        return request instanceof HttpServletRequest http
                ? new Request(http.getMethod(), http.getRequestURI(), false)
                : new Request("request", "", false);
    }

    private static final class State {

        private boolean endsByItself;
        /** Only during a trial. Published by the store to {@link #pin}. */
        private @Nullable ResponseStatus status;

        private volatile @Nullable Pin pin;
        private volatile boolean ended;

        void begin(Pin first, @Nullable Visit visit) {
            status = visit == null ? null : new ResponseStatus(visit);
            pin = first;
            // Of this and end(), at least one sees the other's store.
            if (ended) {
                end();
            }
        }

        void end() {
            ended = true;
            Pin begun = pin;
            if (begun != null) {
                begun.close();
                if (status != null) {
                    status.end();
                }
            }
        }
    }
}
