package dev.rcu.spring.source;

import dev.rcu.spring.ReloadResult;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;

/** A reason for a rejection. */
public record Fault(
        @Nullable String key,
        @Nullable String file,
        @Nullable Integer line,
        @Nullable String bean,
        String cause) implements ReloadResult.Problem {

    private static final Pattern USER_INFO = Pattern.compile("(?<=://)\\S*@");
    private static final Pattern QUERY = Pattern.compile("\\?[^\\s'\\]]*");

    public static Fault of(String cause) {
        return new Fault(null, null, null, null, cause);
    }

    static Fault inFile(String file, @Nullable Integer line, String cause) {
        return new Fault(null, file, line, null, cause);
    }

    public static Fault at(@Nullable String key, @Nullable Origin origin, String cause) {
        Origin inner = origin instanceof PropertySourceOrigin wrapper ? wrapper.getOrigin() : origin;
        if (inner instanceof TextResourceOrigin text && text.getResource() != null) {
            Integer line =
                    text.getLocation() == null ? null : text.getLocation().getLine() + 1;
            return new Fault(key, nameOf(text.getResource()), line, null, cause);
        }
        return Optional.ofNullable(inner)
                .flatMap(remote -> ConfigServer.faultAt(key, remote, cause))
                .orElse(new Fault(key, null, null, null, cause));
    }

    public Fault inBean(String name) {
        return new Fault(key, file, line, name, cause);
    }

    /** A source's name, which may hold the URL that it came from. */
    static String nameOf(PropertySource<?> source) {
        return "'" + withoutCredentials(source.getName()) + "'";
    }

    static String withoutCredentials(String location) {
        return QUERY.matcher(USER_INFO.matcher(location).replaceAll("")).replaceAll("");
    }

    static String nameOf(Resource resource) {
        Resource plain = InspectingLoader.unwrap(resource);
        if (plain instanceof ClassPathResource classPath) {
            return "classpath:" + classPath.getPath();
        }
        try {
            return plain.getFile().toPath().normalize().toString();
        } catch (IOException notAFile) {
            // The rest of a URL may hold credentials.
            return String.valueOf(plain.getFilename());
        }
    }

    @Override
    public String toString() {
        String place = file == null ? "" : file + (line == null ? "" : ", line " + line);
        String subject = key == null ? place : key + (place.isEmpty() ? "" : " (" + place + ")");
        if (subject.isEmpty() && bean != null) {
            subject = "bean '" + bean + "'";
        }
        return subject.isEmpty() ? cause : subject + ": " + cause;
    }
}
