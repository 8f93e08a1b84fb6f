package dev.rcu.spring.integration.reactor;

import dev.rcu.spring.reader.Request;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.HttpHandlerDecoratorFactory;
import org.springframework.http.server.reactive.ServerHttpRequest;

/** Makes each WebFlux request one section, around its filters and its error handling. */
public final class ReactiveRequests implements HttpHandlerDecoratorFactory {

    private final ReactorSections sections;

    public ReactiveRequests(ReactorSections sections) {
        this.sections = sections;
    }

    @Override
    public HttpHandler apply(HttpHandler handler) {
        return (request, response) -> sections.onNewest(describe(request), () -> handler.handle(request, response));
    }

    private static Request describe(ServerHttpRequest request) {
        HttpHeaders headers = request.getHeaders();
        boolean hasInput = request.getURI().getRawQuery() != null
                || headers.getContentLength() > 0
                || headers.getFirst(HttpHeaders.TRANSFER_ENCODING) != null;
        return new Request(request.getMethod().name(), request.getURI().getRawPath(), hasInput);
    }
}
