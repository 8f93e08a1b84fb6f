package dev.rcu.spring.source;

import java.nio.file.Files;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;

/** Notes the locations that the context is asked for while a protected bean is built. */
record ResourceObserver(Origins origins, Viewpoint viewpoint) {

    void install(ConfigurableApplicationContext context) {
        context.addProtocolResolver((location, loader) -> {
            if (viewpoint.isBuilding()) {
                noteFile(location);
            }
            return null;
        });
        PatternTap.install(context, pattern -> {
            if (viewpoint.isBuilding() && Places.isPattern(pattern)) {
                notePattern(pattern);
            }
        });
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
        if (location.endsWith(".class")) {
            // A scan for entities or components, which only a restart can load again.
            return;
        }
        String key = viewpoint.lastLookup();
        String label = key != null && valueOf(key).contains(location) ? key : Fault.withoutCredentials(location);
        viewpoint.snapshot().given.note(location, label, found);
        viewpoint.noteLookup(GivenFiles.keyOf(location));
        if (key != null) {
            // It stays the last one, since its value may list further locations.
            viewpoint.noteLookup(key);
        }
    }

    private String valueOf(@Nullable String key) {
        return key == null ? "" : origins.list.textOf(key);
    }
}
