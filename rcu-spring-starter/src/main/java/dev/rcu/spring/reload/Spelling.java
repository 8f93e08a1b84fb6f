package dev.rcu.spring.reload;

import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Setting;
import dev.rcu.spring.source.Snapshot;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** Finds the key that somebody probably meant. */
final class Spelling {

    private static final int MAX_SUGGESTIONS = 20;

    private final Collection<String> asked;
    private final Set<String> known;

    /** @param asked the keys that the application has asked for */
    Spelling(Collection<String> asked) {
        this.asked = asked;
        this.known = asked.stream().map(Spelling::plain).collect(Collectors.toSet());
    }

    /** Warnings for new keys that nothing asks for, but that are one or two slips away from a key that something does. */
    static List<Fault> warnings(
            Changes changes, Snapshot after, Set<String> asked, Set<ConfigurationPropertyName> used) {
        List<Setting> unread = changes.added()
                .filter(setting -> !asked.contains(setting.key()))
                .limit(MAX_SUGGESTIONS)
                .toList();
        if (unread.isEmpty() || asked.size() >= ConfigSources.MAX_ASKED) {
            return List.of();
        }
        Spelling spelling = new Spelling(asked);
        return unread.stream()
                .filter(setting -> spelling.isUnread(setting.key()))
                // An ordinary bean may have bound a map, in which a new entry may well resemble an old one.
                .flatMap(setting -> spelling
                        .nearest(setting.key())
                        .filter(meant ->
                                Keys.isCovered(meant, used) || after.find(meant).isEmpty())
                        .map(meant -> Fault.at(
                                setting.key(), setting.origin(), "is read by nothing; did you mean " + meant + "?"))
                        .stream())
                .toList();
    }

    boolean isUnread(String key) {
        return !known.contains(plain(key));
    }

    Optional<String> nearest(String key) {
        return nearest(key, asked.stream());
    }

    static Optional<String> nearest(String key, Stream<String> candidates) {
        String typed = plain(key);
        int allowed = typed.length() - typed.lastIndexOf('.') > 6 ? 2 : 1;
        return candidates
                // Numbered keys are siblings, not slips.
                .filter(other -> !plain(other).replaceAll("\\d", "").equals(typed.replaceAll("\\d", "")))
                .filter(other -> Math.abs(plain(other).length() - typed.length()) <= allowed && typed.length() > 3)
                .filter(other -> distance(typed, plain(other)) <= allowed)
                .min(Comparator.<String>comparingInt(other -> distance(typed, plain(other)))
                        .thenComparing(Comparator.naturalOrder()));
    }

    /** Without what Boot's relaxed rules ignore. */
    private static String plain(String key) {
        return key.replace("-", "").replace("_", "").toLowerCase(Locale.ROOT);
    }

    /** Insertions, deletions, replacements, and swaps of two neighbours. */
    private static int distance(String one, String other) {
        int[][] cost = new int[one.length() + 1][other.length() + 1];
        for (int i = 0; i <= one.length(); i++) {
            for (int j = 0; j <= other.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replace = cost[i - 1][j - 1] + (one.charAt(i - 1) == other.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replace, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1
                        && j > 1
                        && one.charAt(i - 1) == other.charAt(j - 2)
                        && one.charAt(i - 2) == other.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], 1 + cost[i - 2][j - 2]);
                }
            }
        }
        return cost[one.length()][other.length()];
    }
}
