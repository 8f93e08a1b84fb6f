package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.Resource;

/** A config tree reads each file on first use. This reads them at once, so that they belong to one version. */
final class ConfigTrees {

    private ConfigTrees() {}

    static PropertySource<?> freeze(PropertySource<?> source, Budget budget) {
        if (!(source instanceof ConfigTreePropertySource tree)) {
            return source;
        }
        Map<String, Object> values = new LinkedHashMap<>();
        for (String key : tree.getPropertyNames()) {
            // A link to nowhere troubles Boot only if somebody asks for it.
            if (tree.getOrigin(key) instanceof TextResourceOrigin origin
                    && origin.getResource() != null
                    && origin.getResource().isReadable()) {
                String file = Fault.nameOf(origin.getResource());
                budget.addKeys(file, null, 1);
                budget.addBytes(file, sizeOf(origin.getResource()));
                CharSequence value = requireNonNull(tree.getProperty(key));
                int unused = value.length();
                values.put(key, OriginTrackedValue.of(value, origin));
            }
        }
        return new OriginTrackedMapPropertySource(tree.getName(), values, true);
    }

    private static long sizeOf(Resource file) {
        try {
            return file.contentLength();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
