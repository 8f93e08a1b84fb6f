package dev.rcu.spring.source;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.io.support.PropertySourceDescriptor;
import org.springframework.core.io.support.PropertySourceProcessor;
import org.springframework.util.PatternMatchUtils;

/** The application's {@code @PropertySource} files. Immutable. */
final class AnnotatedFiles {

    private final List<PropertySourceDescriptor> descriptors;
    private final ResourceLoader resources;
    private final List<String> locations;
    private final Places places;
    private final Stamp stamp;

    private AnnotatedFiles(
            List<PropertySourceDescriptor> descriptors,
            ResourceLoader resources,
            Environment environment,
            UnaryOperator<Stamp> trusted) {
        this.descriptors = descriptors;
        this.resources = resources;
        this.locations = descriptors.stream()
                .flatMap(descriptor -> descriptor.locations().stream())
                .map(environment::resolvePlaceholders)
                .toList();
        this.places = locations.stream()
                .map(location -> Places.at(location, resources))
                .reduce(Places.NONE, Places::and);
        this.stamp = trusted.apply(places.stamp(Stamp.NONE));
    }

    /** Spring keeps the annotations that it has processed, in order and past their conditions, but offers no getter. */
    @SuppressWarnings("unchecked")
    static AnnotatedFiles of(ConfigurableApplicationContext context) {
        Object processor = context.getBeanFactory()
                .getSingleton(AnnotationConfigUtils.CONFIGURATION_ANNOTATION_PROCESSOR_BEAN_NAME);
        Object found = processor == null
                ? null
                : new DirectFieldAccessor(processor).getPropertyValue("propertySourceDescriptors");
        return new AnnotatedFiles(
                found == null ? List.of() : List.copyOf((List<PropertySourceDescriptor>) found),
                context,
                context.getEnvironment(),
                stamp -> stamp.asOf(Instant.ofEpochMilli(context.getStartupDate())));
    }

    boolean isEmpty() {
        return descriptors.isEmpty();
    }

    /** As the files are now, with their locations resolved in {@code environment}. */
    AnnotatedFiles again(Environment environment) {
        return new AnnotatedFiles(descriptors, resources, environment, UnaryOperator.identity());
    }

    /** One behind a URL shows no sign of change, so it always may have. */
    boolean mayDifferFrom(AnnotatedFiles earlier) {
        return !locations.equals(earlier.locations)
                || !stamp.hasSameContent(earlier.stamp)
                || locations.stream().anyMatch(location -> location.matches("(?i)https?:.*"));
    }

    /** Has Spring read them into {@code scratch}, and returns what that added, highest precedence first. */
    List<PropertySource<?>> load(ConfigurableEnvironment scratch, Budget budget) {
        if (places.files().stream().anyMatch(file -> Contents.isPipe(new FileSystemResource(file)))) {
            throw new Rejection(Fault.of(
                    "a @PropertySource file has changed, but another is a pipe, which cannot be read again; restart"));
        }
        places.files()
                .forEach(file -> budget.addBytes(file.toString(), file.toFile().length()));
        List<PropertySource<?>> before = Production.sourcesOf(scratch);
        PropertySourceProcessor processor = new PropertySourceProcessor(scratch, resources);
        for (PropertySourceDescriptor descriptor : descriptors) {
            for (String location : descriptor.locations()) {
                // One by one, to know which is at fault.
                PropertySourceDescriptor single = new PropertySourceDescriptor(
                        List.of(location),
                        descriptor.ignoreResourceNotFound(),
                        descriptor.name(),
                        descriptor.propertySourceFactory(),
                        descriptor.encoding());
                try {
                    processor.processPropertySource(single);
                } catch (IOException | UncheckedIOException e) {
                    throw Rejection.retryable(SourceFaults.inFile(nameOf(location, scratch), e));
                } catch (RuntimeException e) {
                    throw new Rejection(SourceFaults.inFile(nameOf(location, scratch), e));
                }
            }
        }
        List<PropertySource<?>> added = Production.sourcesOf(scratch).stream()
                .filter(source -> !Contents.isSameObject(source, Contents.named(before, source.getName())))
                .toList();
        added.forEach(budget::addParsed);
        return added;
    }

    /** A URL stays as it is written, since a placeholder in it may stand for a secret. */
    private String nameOf(String location, Environment environment) {
        Resource resource = resources.getResource(environment.resolvePlaceholders(location));
        return resource.isFile() || resource instanceof ClassPathResource
                ? Fault.nameOf(resource)
                : Fault.withoutCredentials(location);
    }

    /** Before they have been read a second time, a custom factory's sources cannot be told from others. */
    boolean seemsToInclude(PropertySource<?> source) {
        return descriptors.stream().anyMatch(descriptor -> source.getName().equals(descriptor.name()))
                || locations.stream()
                        .map(location -> location.replaceFirst(".*[/:]", ""))
                        .anyMatch(file ->
                                !file.isEmpty() && PatternMatchUtils.simpleMatch("*" + file + "*", source.getName()));
    }

    Places places() {
        return places;
    }

    Stamp stamp() {
        return stamp;
    }
}
