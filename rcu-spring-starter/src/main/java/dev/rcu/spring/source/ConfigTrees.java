package dev.rcu.spring.source;

import java.util.stream.Stream;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.PropertySource;

/** A config tree reads each file on first use, and keeps it. This reads them at once, so that they are one version. */
final class ConfigTrees {

    private ConfigTrees() {}

    static void readNow(PropertySource<?> source) {
        if (source instanceof ConfigTreePropertySource tree) {
            // A file that cannot be read troubles Boot only if somebody asks for it.
            Stream.of(tree.getPropertyNames()).forEach(key -> Contents.valueOf(tree, key));
        }
    }

    static void readWithin(Reading reading, ConfigTreePropertySource tree) {
        for (String key : tree.getPropertyNames()) {
            if (tree.getOrigin(key) instanceof TextResourceOrigin origin
                    && origin.getResource() != null
                    && !reading.isAsAtStartUp(origin.getResource())) {
                String file = Fault.nameOf(origin.getResource());
                reading.budget.addKeys(file, null, 1);
                reading.budget.addBytes(
                        file,
                        Contents.pathOf(origin.getResource())
                                .orElseThrow()
                                .toFile()
                                .length());
            }
        }
        readNow(tree);
    }
}
