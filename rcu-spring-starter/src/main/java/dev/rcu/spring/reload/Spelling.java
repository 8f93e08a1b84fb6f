package dev.rcu.spring.reload;

import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Setting;
import dev.rcu.spring.source.Slips;
import dev.rcu.spring.source.Snapshot;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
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
        this.known = asked.stream().map(Slips::plain).collect(Collectors.toSet());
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
        return !known.contains(Slips.plain(key));
    }

    Optional<String> nearest(String key) {
        return nearest(key, asked.stream());
    }

    static Optional<String> nearest(String key, Stream<String> candidates) {
        String typed = Slips.plain(key);
        int allowed = typed.length() - typed.lastIndexOf('.') > 6 ? 2 : 1;
        return candidates
                // Numbered keys are siblings, not slips.
                .filter(other -> !Slips.plain(other).replaceAll("\\d", "").equals(typed.replaceAll("\\d", "")))
                .filter(other ->
                        Math.abs(Slips.plain(other).length() - typed.length()) <= allowed && typed.length() > 3)
                .filter(other -> Slips.between(typed, Slips.plain(other)) <= allowed)
                .min(Comparator.<String>comparingInt(other -> Slips.between(typed, Slips.plain(other)))
                        .thenComparing(Comparator.naturalOrder()));
    }
}
