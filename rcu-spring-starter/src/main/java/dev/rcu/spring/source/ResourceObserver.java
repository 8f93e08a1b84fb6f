package dev.rcu.spring.source;

import java.nio.file.Files;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.ConfigurableApplicationContext;

/** Notes the locations that the context is asked for while a protected bean, or something that goes into one, is built. */
final class ResourceObserver {

    private static final int MAX_OFFERED = 1_000;

    private final Origins origins;
    private final Viewpoint viewpoint;

    /** What ordinary beans were given at start-up. A file is looked at only if a protected bean is built from its bean. */
    private final Map<String, Consumer<GivenFiles>> offered = new ConcurrentHashMap<>();

    ResourceObserver(Origins origins, Viewpoint viewpoint) {
        this.origins = origins;
        this.viewpoint = viewpoint;
    }

    void install(ConfigurableApplicationContext context) {
        context.addProtocolResolver((location, loader) -> {
            if (viewpoint.isBuilding()) {
                noteFile(location);
            } else if (viewpoint.isOnRecord() && !location.endsWith("/")) {
                offer(location, () -> Places.at(location, origins.resources));
            }
            return null;
        });
        PatternTap.install(context, pattern -> {
            if (viewpoint.isBuilding() && Places.isPattern(pattern)) {
                notePattern(pattern);
            } else if (viewpoint.isOnRecord() && Places.isPattern(pattern)) {
                offer(pattern, () -> Places.matching(pattern, origins.resources));
            }
        });
    }

    private void offer(String location, Supplier<Places> places) {
        if (offered.size() < MAX_OFFERED && !isScanned(location)) {
            String label = dependOn(location);
            offered.put(location, given -> {
                Places found = places.get();
                if (found.files().stream().noneMatch(Files::isDirectory)) {
                    given.note(location, label, found);
                }
            });
        }
    }

    /** Begins to follow the files that have reached protected beans by way of others. */
    void adopt(GivenFiles given, Set<ConfigurationPropertyName> used) {
        offered.forEach((location, note) -> {
            if (used.contains(Keys.nameOf(GivenFiles.keyOf(location)))) {
                note.accept(given);
            }
        });
        given.accept();
    }

    private void noteFile(String location) {
        if (!location.endsWith("/")) {
            Places found = Places.at(location, origins.resources);
            if (found.files().stream().noneMatch(Files::isDirectory)) {
                note(location, found);
            }
            return;
        }
        // A resolver of the bean's own asks only for the folder that its pattern starts in.
        String value = valueOf(viewpoint.lastLookup());
        if (value.startsWith(location) && Places.isPattern(value) && !value.contains(",")) {
            notePattern(value);
        }
    }

    private void notePattern(String pattern) {
        note(pattern, Places.matching(pattern, origins.resources));
    }

    private void note(String location, Places found) {
        if (!isScanned(location)) {
            viewpoint.snapshot().given.note(location, dependOn(location), found);
        }
    }

    /** For entities or components, which only a restart can load again. */
    private static boolean isScanned(String location) {
        return location.endsWith(".class");
    }

    /** Returns what to call the file in a result. */
    private String dependOn(String location) {
        String key = viewpoint.lastLookup();
        String label = key != null && valueOf(key).contains(location) ? key : Fault.withoutCredentials(location);
        viewpoint.noteLookup(GivenFiles.keyOf(location));
        if (key != null) {
            // It stays the last one, since its value may list further locations.
            viewpoint.noteLookup(key);
        }
        return label;
    }

    private String valueOf(@Nullable String key) {
        return key == null ? "" : origins.list.textOf(key);
    }
}
