package dev.rcu.spring.actuate;

import dev.rcu.spring.reader.Request;
import dev.rcu.spring.section.Pin;
import dev.rcu.spring.section.ThreadViews;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.lang.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Gives a rejection its HTTP status. */
@EndpointWebExtension(endpoint = RcuReloadEndpoint.class)
public final class RcuReloadWebExtension {

    private static final int UNSUPPORTED_MEDIA_TYPE = 415;

    private static final boolean SERVLET =
            ClassUtils.isPresent("jakarta.servlet.Servlet", RcuReloadWebExtension.class.getClassLoader());

    private final RcuReloadEndpoint endpoint;
    private final ThreadViews views;

    public RcuReloadWebExtension(RcuReloadEndpoint endpoint, ThreadViews views) {
        this.endpoint = endpoint;
        this.views = views;
    }

    /** Actuator demands a content type of an operation with parameters, and a bare POST has none. */
    @WriteOperation
    public WebEndpointResponse<ReloadDescriptor> reloadWithoutBody() {
        // A form also ends up here: "curl -d" sends JSON as one, and its dry run must not turn into a reload.
        Pin pin = views.currentPin();
        boolean reactiveInput = pin != null && pin.work() instanceof Request request && request.hasInput();
        return (reactiveInput || (SERVLET && ServletRequests.currentHasInput()))
                ? new WebEndpointResponse<>(UNSUPPORTED_MEDIA_TYPE)
                : reload(false);
    }

    @SuppressWarnings("deprecation") // Boot 3 knows only Spring's own @Nullable
    @WriteOperation
    public WebEndpointResponse<ReloadDescriptor> reload(@Nullable Boolean dryRun) {
        ReloadDescriptor reply = endpoint.reload(dryRun);
        return new WebEndpointResponse<>(reply, reply.httpStatus());
    }

    private static final class ServletRequests {
        static boolean currentHasInput() {
            return RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current
                    && (current.getRequest().getContentLengthLong() > 0
                            || !current.getRequest().getParameterMap().isEmpty());
        }
    }
}
