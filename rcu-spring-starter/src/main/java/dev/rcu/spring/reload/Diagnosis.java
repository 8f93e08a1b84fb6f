package dev.rcu.spring.reload;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.generation.BuildFailure;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Setting;
import dev.rcu.spring.source.Snapshot;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.TypeMismatchException;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.context.properties.bind.validation.BindValidationException;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.convert.ConversionFailedException;
import org.springframework.core.convert.ConverterNotFoundException;
import org.springframework.util.CollectionUtils;
import org.springframework.util.PlaceholderResolutionException;
import org.springframework.validation.FieldError;

/** Turns a failed build into key, file, line and cause. Binders and validators quote values, so it says it afresh. */
final class Diagnosis {

    private static final int MAX_FAULTS = 20;

    private final BuildFailure failure;
    private final Snapshot snapshot;
    private final List<String> changedKeysInUse;
    private final Redactor redactor;

    Diagnosis(BuildFailure failure, Snapshot before, Snapshot after, Changes changes, ConfigSources sources) {
        this.failure = failure;
        this.snapshot = after;
        Set<ConfigurationPropertyName> used =
                failure.usedKeys().stream().map(Keys::nameOf).collect(Collectors.toSet());
        this.changedKeysInUse =
                changes.keys().stream().filter(key -> Keys.isCovered(key, used)).toList();
        List<String> suspects = Stream.concat(
                        Stream.of(before, after)
                                .flatMap(each -> each.settingsUnder(used))
                                .map(Setting::text),
                        sources.valuesOutsideConfigData(failure.usedKeys()))
                .toList();
        this.redactor = new Redactor(suspects, () -> Stream.concat(before.values(), after.values()));
    }

    Rejection rejection() {
        Optional<Stream<Fault>> invalid =
                validation().or(this::unknownKeys).or(this::conversion).or(this::placeholder);
        List<Fault> faults = invalid.orElseGet(this::other)
                .limit(MAX_FAULTS)
                .map(fault -> fault.inBean(failure.bean()))
                .sorted(Comparator.comparing(Fault::toString))
                .toList();
        boolean valuesAtFault = invalid.isPresent()
                || cause(BindException.class).isPresent()
                || cause(IllegalArgumentException.class).isPresent();
        return new Rejection(faults, !valuesAtFault);
    }

    private Optional<Stream<Fault>> validation() {
        return cause(BindValidationException.class)
                .map(BindValidationException::getValidationErrors)
                .map(errors -> errors.getAllErrors().stream().limit(MAX_FAULTS).map(error -> {
                    String prefix = errors.getName().toString();
                    String key = error instanceof FieldError field ? keyOf(prefix, field.getField()) : prefix;

                    String message = requireNonNullElse(error.getDefaultMessage(), "is not valid: " + error.getCode());
                    return at(key, Constraints.isStandard(error) ? message : redactor.redact(message));
                }));
    }

    private static String keyOf(String prefix, String field) {
        // Leaves a map key in brackets as it is.
        String dashed = Pattern.compile("(\\[[^]]*])|(?<=[a-z0-9])([A-Z])")
                .matcher(field)
                .replaceAll(match -> Matcher.quoteReplacement(
                        match.group(1) != null
                                ? match.group()
                                : "-" + match.group().toLowerCase(Locale.ROOT)));
        return prefix.isEmpty() ? dashed : prefix + "." + dashed;
    }

    private Optional<Stream<Fault>> unknownKeys() {
        return cause(UnboundConfigurationPropertiesException.class)
                .map(unbound -> unbound.getUnboundProperties().stream()
                        .map(property -> Fault.at(
                                property.getName().toString(), property.getOrigin(), "is not a known property")));
    }

    private Optional<Stream<Fault>> conversion() {
        Optional<Class<?>> wanted = cause(ConversionFailedException.class)
                .<Class<?>>map(failed -> failed.getTargetType().getType())
                .or(() -> cause(ConverterNotFoundException.class)
                        .map(failed -> failed.getTargetType().getType()))
                .or(() -> cause(TypeMismatchException.class).map(TypeMismatchException::getRequiredType));
        // Without the binder to name it, the culprit is the key that was asked for last.
        Optional<String> key = cause(BindException.class)
                .map(bind -> bind.getName().toString())
                .or(() -> Optional.ofNullable(CollectionUtils.lastElement(failure.usedKeys())));
        return wanted.flatMap(type ->
                key.map(name -> Stream.of(at(name, "cannot be converted to " + type.getSimpleName()))));
    }

    private Optional<Stream<Fault>> placeholder() {
        return cause(PlaceholderResolutionException.class).map(unresolved -> {
            // A placeholder inside a value is part of that value: a password may only look like one.
            String inValue = "${" + unresolved.getPlaceholder();
            Optional<Fault> holder = snapshot.settingsUnder(Set.of(ConfigurationPropertyName.EMPTY))
                    .filter(setting -> setting.text().contains(inValue))
                    .findFirst()
                    .map(setting ->
                            Fault.at(setting.key(), setting.origin(), "has a placeholder that cannot be resolved"));
            return Stream.of(holder.orElseGet(() -> at(unresolved.getPlaceholder(), "is not set")));
        });
    }

    private Stream<Fault> other() {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        String message = root.getMessage();
        String cause = "bean '" + failure.bean() + "' failed with "
                + root.getClass().getSimpleName() + (message == null ? "" : ": " + redactor.redact(message));
        return changedKeysInUse.isEmpty()
                ? Stream.of(Fault.of(cause))
                : changedKeysInUse.stream().map(key -> at(key, cause));
    }

    private Fault at(String key, String cause) {
        Optional<Setting> setting = snapshot.find(key);
        return Fault.at(
                setting.map(Setting::key).orElse(key),
                setting.map(Setting::origin).orElse(null),
                cause);
    }

    private <T> Optional<T> cause(Class<T> type) {
        return Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(100)
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst();
    }
}
