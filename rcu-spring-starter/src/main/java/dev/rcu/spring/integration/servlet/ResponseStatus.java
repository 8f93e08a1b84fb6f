package dev.rcu.spring.integration.servlet;

import dev.rcu.spring.rollout.Visit;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

/** Follows the status of a response during a trial. By the time that its request has ended, a server may have recycled it. */
final class ResponseStatus implements AsyncListener {

    private final Visit visit;
    private volatile int status;
    private volatile boolean cutShort;

    ResponseStatus(Visit visit) {
        this.visit = visit;
    }

    /** After each dispatch. An error page comes in one of its own, and has the last word if nothing was sent before. */
    void note(ServletRequest request, ServletResponse response, boolean threw) {
        cutShort |= threw && response.isCommitted();
        status = threw ? Visit.SERVER_ERROR : statusOf(response);
        if (request.isAsyncStarted()) {
            request.getAsyncContext().addListener(this, request, response);
        }
    }

    private int statusOf(@Nullable ServletResponse response) {
        return response instanceof HttpServletResponse http ? http.getStatus() : status;
    }

    void end() {
        visit.end(cutShort ? Visit.SERVER_ERROR : status);
    }

    @Override
    public void onComplete(AsyncEvent event) {
        status = statusOf(event.getSuppliedResponse());
    }

    @Override
    public void onTimeout(AsyncEvent event) {}

    @Override
    public void onError(AsyncEvent event) {}

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
