package dev.rcu.spring.source;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.springframework.boot.context.config.ConfigDataLocation;
import org.springframework.boot.context.config.ConfigDataLocationNotFoundException;
import org.springframework.boot.context.config.ConfigDataNotFoundException;
import org.springframework.boot.context.config.ConfigDataResourceNotFoundException;
import org.springframework.boot.context.config.InactiveConfigDataAccessException;
import org.springframework.boot.context.config.InvalidConfigDataPropertyException;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.PropertySource;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.reader.ReaderException;

/** Says why config data could not be read, without the parsers' messages, which quote the file. */
final class SourceFaults {

    /** The fixed beginnings of SnakeYAML's messages, and what to say for each. */
    private static final Map<String, String> YAML_PROBLEMS = Map.of(
            "found duplicate key", "a key appears twice",
            "found character '\\t", "a tab is used for indentation",
            "found character", "a value starts with a reserved character; quote it",
            "mapping values are not allowed", "unexpected colon; check the indentation, or quote the value",
            "could not find expected ':'", "a key has no colon",
            "found unexpected end of stream", "a quotation is not closed",
            "found unknown escape", "unknown escape in double quotes",
            "could not determine a constructor", "unknown tag; quote a value that starts with !",
            "expected <block end>", "the indentation does not match");

    private static final Map<String, String> LOCATION_PROBLEMS = Map.of(
            "Config tree location", "must end with a slash",
            "xtension is not known",
                    "has an unknown prefix or extension; end a folder with a slash, or add a hint such as [.properties]",
            "Unsupported config data location", "has a prefix that no loader knows",
            "wildcards", "may have one wildcard, in the file system",
            "must end with '*/'", "may have a wildcard only as its last folder");

    private static final String BAD_PROFILES =
            "is no valid profile expression; put parentheses around a mix of & and |";

    private SourceFaults() {}

    /** @param parsed the files that had been read by then */
    static Rejection explain(Throwable failure, Imports imports, List<PropertySource<?>> parsed) {
        if (ConfigServer.isItsFailure(failure)) {
            return ConfigServer.unavailable(failure.getCause() == null ? "" : ": " + typeOf(failure));
        }
        if (failure instanceof ConfigDataNotFoundException && failure.getCause() == null) {
            // It may be in the middle of being replaced.
            return Rejection.retryable(Fault.at(null, Origin.from(failure), missing(failure, parsed)));
        }
        if (failure instanceof InvalidConfigDataPropertyException invalid) {
            ConfigurationProperty property = invalid.getProperty();
            return new Rejection(
                    Fault.at(property.getName().toString(), property.getOrigin(), "is not allowed in this file"));
        }
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof InactiveConfigDataAccessException inactive) {
                return new Rejection(Fault.at(
                        inactive.getPropertyName(), inactive.getOrigin(), "is used from an inactive document"));
            }
            if (cause instanceof BindException bind) {
                return new Rejection(Fault.at(bind.getName().toString(), bind.getOrigin(), "is not valid"));
            }
        }
        return mistake(failure, imports, parsed)
                .map(Rejection::new)
                .orElseGet(() -> unavailable(failure, imports, parsed));
    }

    /** Boot's own complaints about a location or a profile, known by their fixed words. */
    private static Optional<Fault> mistake(Throwable failure, Imports imports, List<PropertySource<?>> parsed) {
        String message = String.valueOf(
                NestedExceptionUtils.getMostSpecificCause(failure).getMessage());
        if (message.contains("profile expression")) {
            return Optional.of(parsed.stream()
                    .flatMap(source -> Contents.keysOf(source).stream()
                            .filter(key -> key.startsWith("spring.config.activate."))
                            .filter(key -> message.contains("[" + source.getProperty(key) + "]"))
                            .map(key -> Fault.at(key, OriginLookup.getOrigin(source, key), BAD_PROFILES)))
                    .findFirst()
                    .orElseGet(() -> Fault.at("spring.config.activate.on-profile", null, BAD_PROFILES)));
        }
        return LOCATION_PROBLEMS.entrySet().stream()
                .filter(problem -> message.contains(problem.getKey()))
                .findFirst()
                .flatMap(problem -> imports.last().map(last -> about(last.location(), problem.getValue(), parsed)));
    }

    private static Rejection unavailable(Throwable failure, Imports imports, List<PropertySource<?>> parsed) {
        ConfigDataLocation location =
                failure instanceof ConfigDataResourceNotFoundException missing ? missing.getLocation() : null;
        List<ConfigDataLocation> suspects = location != null ? List.of(location) : imports.suspects();
        String cause = "cannot be read: " + typeOf(failure);
        if (suspects.size() == 1) {
            return Rejection.retryable(about(suspects.get(0), cause, parsed));
        }
        String names = suspects.stream().map(each -> nameOf(each, parsed)).collect(Collectors.joining(", "));
        return Rejection.retryable(
                Fault.of((suspects.isEmpty() ? "the configuration" : "one of the locations " + names) + " " + cause));
    }

    private static Fault about(ConfigDataLocation location, String problem, List<PropertySource<?>> parsed) {
        return Fault.at(null, location.getOrigin(), "the location " + nameOf(location, parsed) + " " + problem);
    }

    /** Without the parts in which a remote one may hold a secret: user, parameters, a web path, and any placeholder's value. */
    private static String nameOf(ConfigDataLocation location, List<PropertySource<?>> parsed) {
        String value = location.getValue();
        if (!new Imports.Import(location, null).isRemote()) {
            return Fault.withoutCredentials(value);
        }
        boolean literal = parsed.stream()
                .anyMatch(source -> Contents.keysOf(source).stream()
                        .filter(key -> key.toLowerCase(Locale.ROOT).startsWith("spring"))
                        .anyMatch(key -> Contents.textOf(source, key).orElse("").contains(value)));
        return literal
                ? value.replaceFirst("^((?:[\\w+.-]+:)+//|[\\w+.-]+:).*@", "$1")
                        .replaceFirst("[?#;].*", "")
                        .replaceFirst("(https?://[^/]*)/.+", "$1/***")
                : value.substring(0, value.indexOf(':') + 1) + "***";
    }

    private static String missing(Throwable failure, List<PropertySource<?>> parsed) {
        ConfigDataLocation location = failure instanceof ConfigDataLocationNotFoundException byLocation
                ? byLocation.getLocation()
                : failure instanceof ConfigDataResourceNotFoundException byResource ? byResource.getLocation() : null;
        return location == null
                ? "a required location does not exist"
                : "the required location " + nameOf(location, parsed) + " does not exist";
    }

    static Fault inFile(String file, Exception failure) {
        if (failure instanceof MarkedYAMLException marked) {
            return yaml(file, marked);
        }
        if (failure instanceof ReaderException) {
            return Fault.inFile(file, null, "has a control character, which YAML does not allow");
        }
        boolean badEscape = String.valueOf(failure.getMessage()).startsWith("Malformed \\u");
        return Fault.inFile(
                file,
                null,
                badEscape
                        ? "has a malformed \\u escape; double the backslashes in a Windows path"
                        : "cannot be read: " + typeOf(failure));
    }

    private static Fault yaml(String file, MarkedYAMLException failure) {
        String problem = String.valueOf(failure.getProblem());
        String cause = YAML_PROBLEMS.keySet().stream()
                .filter(problem::startsWith)
                .max(Comparator.comparingInt(String::length))
                .map(beginning -> "is not valid YAML: " + YAML_PROBLEMS.get(beginning))
                .orElse("is not valid YAML");
        // These two are noticed only lines later.
        boolean late = problem.startsWith("could not find expected") || problem.startsWith("found unexpected end");
        Mark mark = late && failure.getContextMark() != null ? failure.getContextMark() : failure.getProblemMark();
        return Fault.inFile(file, mark == null ? null : mark.getLine() + 1, cause);
    }

    /** Whether it looks like a connection or a file that is away for now. */
    static boolean mayPass(Throwable failure) {
        return NestedExceptionUtils.getMostSpecificCause(failure) instanceof IOException;
    }

    static String typeOf(Throwable failure) {
        return NestedExceptionUtils.getMostSpecificCause(failure).getClass().getSimpleName();
    }
}
