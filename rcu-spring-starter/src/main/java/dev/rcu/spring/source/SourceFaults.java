package dev.rcu.spring.source;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.context.config.ConfigDataLocation;
import org.springframework.boot.context.config.ConfigDataLocationNotFoundException;
import org.springframework.boot.context.config.ConfigDataNotFoundException;
import org.springframework.boot.context.config.ConfigDataResourceNotFoundException;
import org.springframework.boot.context.config.InactiveConfigDataAccessException;
import org.springframework.boot.context.config.InvalidConfigDataPropertyException;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.origin.Origin;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** Says why config data could not be read, without the parsers' messages, which quote the file. */
final class SourceFaults {

    /** The fixed beginnings of SnakeYAML's messages, and what to say for each. */
    private static final Map<String, String> YAML_PROBLEMS = Map.of(
            "found duplicate key", "a key appears twice",
            "found undefined alias", "an alias has no anchor; quote a value that starts with *",
            "found character '\\t", "a tab is used for indentation",
            "found character", "a value starts with a reserved character; quote it",
            "mapping values are not allowed", "unexpected colon; check the indentation, or quote the value",
            "could not find expected ':'", "a key has no colon",
            "found unexpected end of stream", "a quotation is not closed",
            "found unknown escape", "unknown escape in double quotes",
            "could not determine a constructor", "unknown tag; quote a value that starts with !",
            "expected <block end>", "the indentation does not match");

    private SourceFaults() {}

    static Fault explain(Throwable failure, ConfigFiles files) {
        if (failure instanceof ConfigDataNotFoundException) {
            return Fault.at(null, Origin.from(failure), missing(failure));
        }
        if (failure instanceof InvalidConfigDataPropertyException invalid) {
            ConfigurationProperty property = invalid.getProperty();
            return Fault.at(property.getName().toString(), property.getOrigin(), "is not allowed in this file");
        }
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof InactiveConfigDataAccessException inactive) {
                return Fault.at(inactive.getPropertyName(), inactive.getOrigin(), "is used from an inactive document");
            }
            if (cause instanceof org.springframework.boot.context.properties.bind.BindException bind) {
                return Fault.at(bind.getName().toString(), bind.getOrigin(), "is not valid");
            }
        }
        // A parser does not know which file it was given, so each is parsed again on its own.
        return files.existing().stream()
                .map(SourceFaults::parseAlone)
                .flatMap(Optional::stream)
                .findFirst()
                .orElseGet(() -> Fault.of("the configuration cannot be read: " + typeOf(failure)));
    }

    private static String missing(Throwable failure) {
        ConfigDataLocation location = failure instanceof ConfigDataLocationNotFoundException byLocation
                ? byLocation.getLocation()
                : failure instanceof ConfigDataResourceNotFoundException byResource ? byResource.getLocation() : null;
        // A URL may hold credentials.
        return location == null || location.getValue().matches(".*[@?].*")
                ? "a required location does not exist"
                : "the required location " + location.getValue() + " does not exist";
    }

    private static Optional<Fault> parseAlone(Resource file) {
        String extension = String.valueOf(StringUtils.getFilenameExtension(file.getFilename()));
        for (PropertySourceLoader loader :
                List.of(new YamlPropertySourceLoader(), new PropertiesPropertySourceLoader())) {
            try {
                if (List.of(loader.getFileExtensions()).contains(extension)) {
                    loader.load("probe", file);
                }
            } catch (MarkedYAMLException e) {
                return Optional.of(yaml(Fault.nameOf(file), e));
            } catch (IOException | RuntimeException | StackOverflowError e) {
                return Optional.of(Fault.inFile(Fault.nameOf(file), null, "cannot be read: " + typeOf(e)));
            }
        }
        return Optional.empty();
    }

    static Fault yaml(String file, MarkedYAMLException failure) {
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

    private static String typeOf(Throwable failure) {
        return NestedExceptionUtils.getMostSpecificCause(failure).getClass().getSimpleName();
    }
}
