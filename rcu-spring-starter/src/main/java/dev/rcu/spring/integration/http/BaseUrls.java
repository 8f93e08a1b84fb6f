package dev.rcu.spring.integration.http;

import dev.rcu.spring.build.Urls;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.web.util.UriTemplateHandler;

/** Refuses a base URL that a change has broken or emptied. What the application already runs with is not judged. */
final class BaseUrls {

    /** For the variables that a base URL may have. It passes for a host, a port and a path. */
    private static final List<String> STAND_INS = Collections.nCopies(16, "1");

    private enum Kind {
        NONE,
        MALFORMED,
        WELL_FORMED
    }

    private BaseUrls() {}

    static void check(List<Object> previous, List<Object> next) {
        Set<Kind> before = kindsAmong(previous);
        Set<Kind> after = kindsAmong(next);
        boolean broken = after.contains(Kind.MALFORMED) && !before.contains(Kind.MALFORMED);
        boolean emptied = before.contains(Kind.WELL_FORMED) && after.equals(Set.of(Kind.NONE));
        if (broken || emptied) {
            throw new IllegalArgumentException(Urls.MALFORMED);
        }
    }

    private static Set<Kind> kindsAmong(List<Object> parts) {
        return parts.stream()
                .filter(UriTemplateHandler.class::isInstance)
                .map(handler -> kindOf((UriTemplateHandler) handler))
                .collect(Collectors.toSet());
    }

    private static Kind kindOf(UriTemplateHandler handler) {
        try {
            String url = handler.expand("/", STAND_INS.toArray()).toString();
            return url.equals("/") ? Kind.NONE : Urls.isWellFormed(url) ? Kind.WELL_FORMED : Kind.MALFORMED;
        } catch (IllegalArgumentException | IllegalStateException malformed) {
            return Kind.MALFORMED;
        }
    }
}
