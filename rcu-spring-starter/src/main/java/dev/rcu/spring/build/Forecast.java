package dev.rcu.spring.build;

import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.graph.Keepers;
import dev.rcu.spring.graph.OldValue;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.source.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/**
 * What a change to one key would do.
 *
 * @param rebuilt the protected beans that would follow it
 * @param oldValues who would not
 */
public record Forecast(List<String> rebuilt, List<OldValue> oldValues, boolean needsRestart) {

    public static Forecast of(String key, Builder builder) {
        builder.catchUp();
        Generation live = builder.generations().views().newest();
        ConfigurationPropertyName name = Keys.nameOf(key);
        // A prefix stands for any key below it.
        Predicate<Set<ConfigurationPropertyName>> touches =
                names -> Keys.isCovered(key, names) || names.stream().anyMatch(name::isAncestorOf);
        Edits edit = new Edits(builder, names -> touches.test(names) ? List.of(key) : List.of(), live, null);
        List<String> rebuilt = builder.generations().beans().stream()
                .map(ProtectedBean::name)
                .filter(bean -> touches.test(edit.namesBehind(bean, live)))
                .toList();
        List<OldValue> kept =
                new ArrayList<>(OldValue.without(new Keepers(builder.graph).of(edit, false), Keys.FOLLOWED));
        boolean needsRestart = !kept.isEmpty() || (rebuilt.isEmpty() && !Keys.isCovered(key, Keys.FOLLOWED));
        // Whether a condition would decide otherwise depends on the value, which only a dry run knows.
        kept.addAll(builder.conditions.decidedBy(edit, null));
        return new Forecast(rebuilt, kept, needsRestart);
    }
}
