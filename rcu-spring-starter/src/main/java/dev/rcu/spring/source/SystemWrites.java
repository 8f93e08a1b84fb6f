package dev.rcu.spring.source;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.PropertiesPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;

/**
 * The system properties that post-processors have set, as dotenv libraries do. In a reload they set them in a
 * {@link Trial}, and what has changed reaches the JVM only when its generation is live.
 */
final class SystemWrites {

    static final String SOURCE = StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME;

    private final Map<String, Write> writes = new ConcurrentHashMap<>();

    /** Takes whatever differs from {@code before} for the post-processors' doing. */
    SystemWrites(Map<String, String> before) {
        now().forEach((key, value) -> {
            if (!value.equals(before.get(key))) {
                writes.put(key, new Write(before.get(key), value));
            }
        });
    }

    static Map<String, String> now() {
        return textsIn(System.getProperties());
    }

    private static Map<String, String> textsIn(Properties properties) {
        Map<String, String> texts = new HashMap<>();
        properties.forEach((key, value) -> {
            if (key instanceof String name && value instanceof String text) {
                texts.put(name, text);
            }
        });
        return texts;
    }

    void commit(Map<String, String> changed) {
        changed.forEach((key, value) -> {
            String replaced = System.setProperty(key, value);
            Write earlier = writes.get(key);
            writes.put(key, new Write(earlier == null ? replaced : earlier.replaced, value));
        });
    }

    /**
     * Those of a run's writes that are news. A value that the control run gives in yet another way is made up each time.
     */
    Map<String, String> changedIn(Production fresh, Supplier<Production> control) {
        Map<String, String> changed = new HashMap<>(fresh.systemWrites());
        changed.entrySet().removeIf(entry -> {
            Write live = writes.get(entry.getKey());
            if (live == null) {
                return false;
            }
            if (live.value.equals(entry.getValue())) {
                return true;
            }
            String again = control.get().systemWrites().get(entry.getKey());
            return again != null && !again.equals(entry.getValue()) && !again.equals(live.value);
        });
        return changed;
    }

    /** The keys that still have a post-processor's value, though this run has not set them. */
    List<String> missingIn(Production fresh) {
        return standing().keySet().stream()
                .filter(key -> !fresh.systemWrites().containsKey(key))
                .sorted()
                .toList();
    }

    /** Without those that the application has set otherwise since. */
    private Map<String, Write> standing() {
        Map<String, Write> standing = new HashMap<>(writes);
        standing.entrySet().removeIf(entry -> !entry.getValue().value.equals(System.getProperty(entry.getKey())));
        return standing;
    }

    Trial begin() {
        return new Trial(standing());
    }

    private record Write(@Nullable String replaced, String value) {}

    /** The system properties as a restart would find them, since a post-processor may set only those that are absent. */
    static final class Trial {

        private final Properties copy = new Properties();
        private final Map<String, String> first;
        private final Map<String, Object> withdrawn = new HashMap<>();

        private Trial(Map<String, Write> standing) {
            copy.putAll(System.getProperties());
            standing.forEach((key, write) -> {
                copy.compute(key, (same, value) -> write.replaced);
                withdrawn.put(key, write.value);
            });
            first = textsIn(copy);
        }

        /** It still has what is not set again, which config data may need from a post-processor that works only once. */
        PropertySource<?> source() {
            return new PropertiesPropertySource(SOURCE, copy) {
                @Override
                public @Nullable Object getProperty(String name) {
                    Object value = super.getProperty(name);
                    return value != null ? value : withdrawn.get(name);
                }

                @Override
                public boolean containsProperty(String name) {
                    return getProperty(name) != null;
                }

                @Override
                public String[] getPropertyNames() {
                    // Boot asks for them with each look-up.
                    String[] own = super.getPropertyNames();
                    return withdrawn.isEmpty()
                            ? own
                            : Stream.concat(Stream.of(own), withdrawn.keySet().stream())
                                    .distinct()
                                    .toArray(String[]::new);
                }
            };
        }

        void run(Runnable postProcessor) {
            DivertedProperties.during(copy, postProcessor);
        }

        Map<String, String> written() {
            Map<String, String> written = textsIn(copy);
            written.entrySet().removeAll(first.entrySet());
            return written;
        }
    }
}
