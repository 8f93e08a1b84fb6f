package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginProvider;
import org.springframework.boot.origin.OriginTrackedResource;
import org.springframework.core.Ordered;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;

/**
 * Comes before Boot's own loader during a reload: reads a file once, inspects those bytes, and has Boot parse the same
 * bytes. At any other time, and where the application has replaced Boot's loader, it claims no file.
 */
abstract class InspectingLoader implements PropertySourceLoader, Ordered {

    private final PropertySourceLoader delegate;

    private InspectingLoader(PropertySourceLoader delegate) {
        this.delegate = delegate;
    }

    abstract void inspect(String file, byte[] content, @Nullable Charset encoding, Reading reading);

    @Override
    public String[] getFileExtensions() {
        Reading reading = Reading.onThisThread();
        return reading != null && reading.inspectsFiles ? delegate.getFileExtensions() : new String[0];
    }

    @Override
    public List<PropertySource<?>> load(String name, Resource resource) {
        return load(name, resource, null);
    }

    @Override
    public List<PropertySource<?>> load(String name, Resource resource, @Nullable Charset encoding) {
        Reading reading = requireNonNull(Reading.onThisThread());
        String file = Fault.nameOf(resource);
        if (Contents.isPipe(resource)) {
            return reading.readAtStartUp(name);
        }
        try {
            boolean trusted = reading.isAsAtStartUp(resource);
            byte[] content = trusted ? resource.getContentAsByteArray() : reading.budget.read(file, resource);
            if (!trusted) {
                inspect(file, content, encoding, reading);
            }
            ReadOnce same = new ReadOnce(resource, content);
            List<PropertySource<?>> sources =
                    encoding == null ? delegate.load(name, same) : delegate.load(name, same, encoding);
            same.content = null;
            reading.parsed.addAll(0, sources);
            if (!trusted) {
                sources.forEach(source -> reading.budget.checkKeyDepths(file, source));
                // Now, because Boot is about to expand those in the file's imports and profiles.
                Expansion.refuseExcess(sources, reading.parsed, reading.budget.limits);
            }
            return sources;
        } catch (Rejection rejection) {
            throw rejection;
        } catch (IOException | RuntimeException failure) {
            throw new Rejection(SourceFaults.inFile(file, failure));
        }
    }

    /** The resource that Boot found, without what has been put around it. */
    static Resource unwrap(Resource resource) {
        Resource named = resource instanceof ReadOnce once ? once.file : resource;
        return named instanceof OriginTrackedResource tracked ? tracked.getResource() : named;
    }

    static final class ForProperties extends InspectingLoader {

        private static final Pattern END_OF_KEY = Pattern.compile("[=: \\t]");

        ForProperties() {
            super(new PropertiesPropertySourceLoader());
        }

        @Override
        void inspect(String file, byte[] content, @Nullable Charset encoding, Reading reading) {
            if (file.endsWith(".xml")) {
                return;
            }
            String text = Encodings.decodeProperties(file, content, encoding, reading.warnings::add);
            int number = 0;
            boolean continued = false;
            for (String line : (Iterable<String>) text.lines()::iterator) {
                number++;
                boolean isEntry = !continued && !Encodings.isComment(line);
                if (isEntry) {
                    String key = END_OF_KEY.split(line.stripLeading(), 2)[0];
                    Encodings.checkKey(file, number, Encodings.asTyped(key));
                    // "key[]=a,b" is short for a key per item.
                    reading.budget.addKeys(
                            file, number, 1 + (key.endsWith("[]") ? StringUtils.countOccurrencesOf(line, ",") : 0));
                }
                continued = (isEntry || continued) && line.endsWith("\\") && !line.endsWith("\\\\");
            }
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }
    }

    static final class ForYaml extends InspectingLoader {

        ForYaml() {
            super(new YamlPropertySourceLoader());
        }

        @Override
        void inspect(String file, byte[] content, @Nullable Charset encoding, Reading reading) {
            YamlInspector.inspect(file, content, reading.budget);
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE + 1;
        }
    }

    /** The file, with the bytes that were inspected for as long as it is being parsed. Origins keep it after that. */
    static final class ReadOnce extends AbstractResource implements OriginProvider {

        final Resource file;
        private byte @Nullable [] content;

        private ReadOnce(Resource file, byte[] content) {
            this.file = file;
            this.content = content;
        }

        @Override
        public InputStream getInputStream() throws IOException {
            return content == null ? file.getInputStream() : new ByteArrayInputStream(content);
        }

        @Override
        public @Nullable String getFilename() {
            return file.getFilename();
        }

        @Override
        public String getDescription() {
            return file.getDescription();
        }

        @Override
        public @Nullable Origin getOrigin() {
            return Origin.from(file);
        }
    }
}
