package dev.rcu.spring.source;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.origin.Origin;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Refuses the changes that only a start can apply. */
public final class StartUpOnly {

    private static final String DECRYPTION =
            "org.springframework.cloud.bootstrap.encrypt.DecryptEnvironmentPostProcessor";

    private final Environment environment;
    private final boolean decrypts;

    StartUpOnly(Environment environment, ClassLoader classLoader) {
        this.environment = environment;
        this.decrypts = ClassUtils.isPresent(DECRYPTION, classLoader);
    }

    /** Profiles decide which beans exist. A group may change as long as it is not in use. */
    public void refuseProfileChange(Snapshot after, Changes changes) {
        String[] active = environment.getActiveProfiles();
        Set<ConfigurationPropertyName> deciding = Stream.concat(
                        Stream.of("active", "include", "default"),
                        Stream.of(active.length > 0 ? active : environment.getDefaultProfiles())
                                .map(profile -> "group." + profile))
                .map(key -> Keys.nameOf("spring.profiles." + key))
                .collect(Collectors.toSet());
        for (String key : changes.keys()) {
            if (Keys.isCovered(key, deciding)) {
                Origin origin = after.find(key).map(Setting::origin).orElse(null);
                throw new Rejection(Fault.at(key, origin, "changes the active profiles, which needs a restart"));
            }
        }
    }

    /** Spring Cloud decrypts {@code {cipher}} values once, into a source that hides the files' from then on. */
    public void refuseCipherChange(Snapshot before, Snapshot after) {
        if (decrypts) {
            refuseCiphersThatDiffer(after, before);
            refuseCiphersThatDiffer(before, after);
        }
    }

    private static void refuseCiphersThatDiffer(Snapshot one, Snapshot other) {
        for (Setting setting : one.settings().values()) {
            if (setting.text().startsWith("{cipher}")
                    && !setting.sameAs(other.settings().get(setting.key()))) {
                throw new Rejection(Fault.at(
                        setting.key(),
                        setting.origin(),
                        "is decrypted only at start-up; restart, or have the Config Server decrypt it"));
            }
        }
    }
}
