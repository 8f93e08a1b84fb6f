package dev.rcu.spring.build;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Clients take almost any text for an address, and fail only at the first request. */
public final class Urls {

    /** Without the URL, which may hold a password. */
    public static final String MALFORMED =
            "its URL is malformed; it needs a scheme, a valid host name and, if it has a port, one up to 65535";

    /** {@link URI#getHost} would refuse an underscore, which containers' names have. */
    private static final Pattern SERVER = Pattern.compile(
            "(?i)(?:https?|wss?|lb)://(?:[^/?#@]*@)?(?:[\\w.-]+|\\[[^]]+])(?::(\\d{1,5}))?(?:[/?#].*)?");

    private static final int MAX_PORT = 65_535;

    private Urls() {}

    public static boolean isWellFormed(String url) {
        try {
            Matcher server = SERVER.matcher(new URI(url).toString());
            return server.matches() && (server.group(1) == null || Integer.parseInt(server.group(1)) <= MAX_PORT);
        } catch (URISyntaxException malformed) {
            return false;
        }
    }
}
