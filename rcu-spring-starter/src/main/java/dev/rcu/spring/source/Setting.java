package dev.rcu.spring.source;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.InputStreamSource;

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
        return String.valueOf(source.getProperty(key));
    }

    boolean sameAs(@Nullable Setting other) {
        return other != null && replaced == other.replaced && Objects.deepEquals(content(), other.content());
    }

    private @Nullable Object content() {
        Object value = source.getProperty(key);
        if (value instanceof InputStreamSource file) {
            // A config tree may hold key stores, whose differences decoding would hide.
            try (InputStream bytes = file.getInputStream()) {
                return bytes.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return value;
    }

    @Override
    public String toString() {
        return key;
    }
}
