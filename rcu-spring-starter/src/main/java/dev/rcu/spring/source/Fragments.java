package dev.rcu.spring.source;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;

/**
 * Finds the keys that are really part of a value. A properties file has no quoting, so each further line of a private key
 * becomes a key of its own, which no result may show.
 */
final class Fragments {

    private static final String UNNAMED = "(a line that is no key)";
    private static final Pattern ENCODED = Pattern.compile("(?=.*[\\dA-Z])[A-Za-z\\d+/]{24,}[\"']?");
    private static final Pattern KEY = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.\\-]*(\\[.*)?");

    private Fragments() {}

    /** Gives a fragment the name of the key that it belongs to, and any other key its own. */
    static UnaryOperator<String> labeller(List<Snapshot> snapshots, Set<String> asked) {
        Map<String, String> owners = new HashMap<>();
        snapshots.stream()
                .flatMap(snapshot -> snapshot.layout().sources().stream())
                .distinct()
                .filter(source -> source.kind != SourceKind.DERIVED && source.made instanceof MapPropertySource)
                .forEach(source -> scan(source.made, owners));
        return key -> asked.contains(key) ? key : owners.getOrDefault(key, key);
    }

    private static void scan(PropertySource<?> source, Map<String, String> owners) {
        String open = null;
        for (String key : Contents.keysOf(source)) {
            String value = Contents.textOf(source, key).orElse("");
            // Base64 ends in "=", which Boot takes for the separator.
            boolean bare = value.chars().allMatch(c -> c == '=' || c == '"' || c == '\'');
            if (open != null && (bare || !KEY.matcher(key).matches() || isProse(key, value))) {
                owners.put(key, open);
                open = closes(key + value) ? null : open;
            } else if (bare && ENCODED.matcher(key).matches()) {
                owners.put(key, UNNAMED);
            } else {
                open = opens(value) ? key : null;
            }
        }
    }

    /** Boot ends a key at the first space too, so the last line of a quoted sentence has a value. */
    private static boolean isProse(String key, String value) {
        return key.indexOf('.') < 0 && closes(value) && !opens(value) && !isQuote(value.charAt(0));
    }

    private static boolean opens(String value) {
        return (!value.isEmpty() && isQuote(value.charAt(0)) && value.indexOf(value.charAt(0), 1) < 0)
                || (value.contains("-----BEGIN") && !value.contains("-----END"));
    }

    private static boolean closes(String line) {
        return line.contains("-----END")
                || (!line.isEmpty() && isQuote(line.charAt(line.length() - 1)) && !line.startsWith("\""));
    }

    private static boolean isQuote(char character) {
        return character == '"' || character == '\'';
    }
}
