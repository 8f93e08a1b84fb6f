package dev.rcu.spring.source;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;

/**
 * The entries of a source from the start-up. Libraries such as Jasypt wrap that source once. While one thread looks
 * through the lens, it shows a newer source's entries, so that the same wrapper decrypts those.
 */
final class Lens extends AbstractMap<String, Object> {

    private final Map<String, Object> own;

    @SuppressWarnings("ThreadLocalUsage") // it is set only for the length of one look
    private final ThreadLocal<@Nullable Look> looks = new ThreadLocal<>();

    private Lens(Map<String, Object> own) {
        this.own = own;
    }

    /** Replaces a source that cannot change by one of the same class and content. Returns what stands for it. */
    static PropertySource<?> insert(MutablePropertySources sources, PropertySource<?> source) {
        if (source instanceof OriginTrackedMapPropertySource map
                && map.isImmutable()
                && Contents.isSameObject(sources.get(map.getName()), map)) {
            PropertySource<?> same = new OriginTrackedMapPropertySource(map.getName(), new Lens(map.getSource()), true);
            sources.replace(map.getName(), same);
            return same;
        }
        return source;
    }

    /** What {@code wrapper} makes of a key's value, unless it answers without a look at what it wraps. */
    Optional<Object> through(PropertySource<?> wrapper, String key, Object value) {
        Look look = new Look(key, value);
        looks.set(look);
        try {
            Object result = wrapper.getProperty(key);
            return look.seen ? Optional.ofNullable(result) : Optional.empty();
        } finally {
            looks.remove();
        }
    }

    @Override
    public @Nullable Object get(Object key) {
        Look look = looks.get();
        if (look != null && look.key.equals(key)) {
            look.seen = true;
            return look.value;
        }
        return own.get(key);
    }

    @Override
    public boolean containsKey(Object key) {
        Look look = looks.get();
        return own.containsKey(key) || (look != null && look.key.equals(key));
    }

    @Override
    public Set<String> keySet() {
        return own.keySet();
    }

    @Override
    public Set<Entry<String, Object>> entrySet() {
        return own.entrySet();
    }

    private static final class Look {

        final String key;
        final Object value;
        boolean seen;

        Look(String key, Object value) {
            this.key = key;
            this.value = value;
        }
    }
}
