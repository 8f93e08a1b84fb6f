package dev.rcu.spring.source;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.PropertySource;

/**
 * A key in the highest source that spells it so.
 *
 * @param replaced whether a higher source spells it otherwise, or replaces its list. Binding then skips it, though a
 *     placeholder can still name it.
 */
public record Setting(String key, PropertySource<?> source, boolean replaced) {

    /** Parsed each time: it is several times the size of the key. */
    ConfigurationPropertyName name() {
        return Keys.nameOf(key);
    }

    public @Nullable Origin origin() {
        return OriginLookup.getOrigin(source, key);
    }

    public String text() {
        return Contents.textOf(source, key).orElse("");
    }

    boolean sameAs(@Nullable Setting other) {
        return other != null
                && replaced == other.replaced
                && (Contents.isSameObject(source, other.source) || Contents.agree(source, other.source, key));
    }

    @Override
    public String toString() {
        return key;
    }
}
