package dev.rcu.spring.reload;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.build.BuildFailure;
import dev.rcu.spring.source.Changes;
import dev.rcu.spring.source.ConfigSources;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.Rejection;
import dev.rcu.spring.source.Setting;
import dev.rcu.spring.source.Snapshot;
import dev.rcu.spring.source.Values;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.TypeMismatchException;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.context.properties.bind.validation.BindValidationException;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.convert.ConversionFailedException;
import org.springframework.core.convert.ConverterNotFoundException;
import org.springframework.util.CollectionUtils;
import org.springframework.util.PlaceholderResolutionException;
import org.springframework.validation.FieldError;

/** Turns a failed build into key, file, line and cause. Binders and validators quote values, so it says it afresh. */
final class Diagnosis {

    private static final int MAX_FAULTS = 20;
    private static final Pattern REQUIRED_KEY = Pattern.compile("Required key '(.*)' not found");

    private final BuildFailure failure;
    private final Snapshot snapshot;

    private final Changes changes;
    private final Set<ConfigurationPropertyName> used;
    private final Set<String> asked;
    private final BiFunction<String, List<Pattern>, String> redactor;

    /** @param bean the type of the bean that failed */
    Diagnosis(
            BuildFailure failure,
            @Nullable Class<?> bean,
            Snapshot before,
            Snapshot after,
            Changes changes,
            ConfigSources sources) {
        this.failure = failure;
        this.snapshot = after;
        this.changes = changes;
        this.asked = sources.askedKeys();
        this.used = Keys.namesOf(failure.usedKeys());
        List<Values> secrets = List.of(sources.valuesOf(before), sources.valuesOf(after));
        Optional<List<String>> files = sources.valuesOf(after).inFilesUnder(failure.usedKeys());
        Redactor known = new Redactor(
                Stream.concat(
                                secrets.stream().flatMap(each -> each.under(failure.usedKeys())),
                                files.stream().flatMap(List::stream))
                        .toList(),
                () -> secrets.stream().flatMap(Values::all),
                failure.usedKeys(),
                Enums.constantsIn(bean));
        this.redactor = files.isPresent() ? known::redact : (message, fixed) -> Redactor.MASK;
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
                    return at(key, Constraints.isStandard(error) ? message : redactor.apply(message, List.of()));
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
                .map(unbound -> unbound.getUnboundProperties().stream().map(property -> {
                    String key = property.getName().toString();
                    return Fault.at(
                            key,
                            property.getOrigin(),
                            gapBefore(property)
                                    .orElseGet(() -> "is not a known property"
                                            + Spelling.nearest(key, asked.stream())
                                                    .map(meant -> "; did you mean " + meant + "?")
                                                    .orElse("")));
                }));
    }

    /** The binder stops at the first index that a list's source lacks, and finds all later entries unbound. */
    private static Optional<String> gapBefore(ConfigurationProperty property) {
        ConfigurationPropertyName name = property.getName();
        ConfigurationPropertySource source = property.getSource();
        for (int i = 1; i < name.getNumberOfElements() && source != null; i++) {
            String element = name.getElement(i, ConfigurationPropertyName.Form.ORIGINAL);
            int index = name.isNumericIndex(i) && element.length() < 10 ? Integer.parseInt(element) : 0;
            for (int earlier = 0; earlier < index; earlier++) {
                ConfigurationPropertyName entry = name.chop(i).append("[" + earlier + "]");
                if (source.getConfigurationProperty(entry) == null
                        && source.containsDescendantOf(entry) != ConfigurationPropertyState.PRESENT) {
                    return Optional.of("comes after a gap: the same source has no " + entry
                            + "; number a list from 0, without gaps");
                }
            }
        }
        return Optional.empty();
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
        return wanted.flatMap(type -> key.map(
                name -> Stream.of(at(name, "cannot be converted to " + type.getSimpleName() + Enums.choices(type)))));
    }

    private Optional<Stream<Fault>> placeholder() {
        Optional<String> required = cause(IllegalStateException.class)
                .map(missing -> REQUIRED_KEY.matcher(String.valueOf(missing.getMessage())))
                .filter(Matcher::matches)
                .map(match -> match.group(1))
                .filter(asked::contains);
        return cause(PlaceholderResolutionException.class)
                .map(this::unresolved)
                .or(() -> required.map(this::notSet))
                .map(Stream::of);
    }

    private Fault unresolved(PlaceholderResolutionException unresolved) {
        String name = unresolved.getPlaceholder();
        boolean circular = String.valueOf(unresolved.getMessage()).startsWith("Circular");
        Optional<Setting> holder = snapshot.settingsUnder(used)
                .filter(setting -> setting.text().contains("${" + name + (circular ? "" : "}")))
                .findFirst();
        // A placeholder inside a value is part of that value, since a password may only look like one. A key that has
        // just been removed is not.
        if (holder.isEmpty() || (!circular && changes.keys().contains(name))) {
            return circular ? at(name, "refers to itself through placeholders") : notSet(name);
        }
        return Fault.at(
                holder.get().key(),
                holder.get().origin(),
                circular ? "refers to itself through placeholders" : "has a placeholder that cannot be resolved");
    }

    private Fault notSet(String key) {
        return at(
                key,
                "is not set"
                        + Spelling.nearest(key, changes.added().map(Setting::key))
                                .map(typed -> ", but " + typed + " is; did you mean " + key + "?")
                                .orElse(""));
    }

    private Stream<Fault> other() {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        Optional<String> message = FixedWords.explaining(root)
                .or(() -> Optional.ofNullable(root.getMessage())
                        .map(text -> FixedWords.isOurs(root) ? text : redactor.apply(text, FixedWords.in(root))));
        String cause = "bean '" + failure.bean() + "' failed with "
                + root.getClass().getSimpleName()
                + message.map(text -> ": " + text).orElse("");
        List<String> changedKeysInUse = changes.keysUnder(used);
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
