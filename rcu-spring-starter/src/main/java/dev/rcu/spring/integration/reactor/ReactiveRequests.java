package dev.rcu.spring.integration.reactor;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.reader.Request;
import dev.rcu.spring.rollout.Caller;
import dev.rcu.spring.rollout.TrafficSplit;
import dev.rcu.spring.rollout.Visit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpCookie;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.HttpHandlerDecoratorFactory;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SignalType;

/** Makes each WebFlux request one section, around its filters and its error handling. */
public final class ReactiveRequests implements HttpHandlerDecoratorFactory {

    private final ReactorSections sections;

    private final TrafficSplit traffic;

    public ReactiveRequests(ReactorSections sections, TrafficSplit traffic) {
        this.traffic = traffic;
        this.sections = sections;
    }

    @Override
    public HttpHandler apply(HttpHandler handler) {
        return (request, response) -> {
            Request work = describe(request);
            Supplier<Mono<Void>> handling = () -> handler.handle(request, response);
            if (!traffic.isOnTrial()) {
                return sections.onNewest(work, handling);
            }
            return Mono.defer(() -> {
                Visit visit = traffic.admit(work, new ReactiveCaller(request));
                return visit == null
                        ? sections.onNewest(work, handling)
                        : sections.inside(visit::pin, handling).doFinally(signal -> end(visit, signal, response));
            });
        };
    }

    private static void end(Visit visit, SignalType signal, ServerHttpResponse response) {
        if (signal == SignalType.ON_ERROR) {
            visit.end(Visit.SERVER_ERROR);
        } else if (signal == SignalType.CANCEL && !response.isCommitted()) {
            visit.abandon();
        } else {
            visit.end(
                    requireNonNullElse(response.getStatusCode(), HttpStatus.OK).value());
        }
    }

    private static Request describe(ServerHttpRequest request) {
        HttpHeaders headers = request.getHeaders();
        boolean hasInput = request.getURI().getRawQuery() != null
                || headers.getContentLength() > 0
                || headers.getFirst(HttpHeaders.TRANSFER_ENCODING) != null;
        return new Request(request.getMethod().name(), request.getURI().getRawPath(), hasInput);
    }

    private record ReactiveCaller(ServerHttpRequest request) implements Caller {

        @Override
        public @Nullable String header(String name) {
            return request.getHeaders().getFirst(name);
        }

        @Override
        public @Nullable String cookie(String name) {
            HttpCookie cookie = request.getCookies().getFirst(name);
            return cookie == null ? null : cookie.getValue();
        }
    }
}
