package dev.rcu.spring.source;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** Reads what a bean was given as a resource, only so that a message can be cleared of it. */
final class FileTexts {

    /** Far more than a key or a certificate chain. */
    private static final int MAX_BYTES = 1 << 20;

    private FileTexts() {}

    /** Ends with nothing in place of those that are too much to hold in memory. */
    static Stream<Optional<String>> bounded(Stream<Optional<String>> texts) {
        List<Optional<String>> taken = new ArrayList<>();
        AtomicLong size = new AtomicLong();
        boolean fits = texts.allMatch(text ->
                taken.add(text) && size.addAndGet(text.map(String::length).orElse(0)) <= 4L * MAX_BYTES);
        return fits ? taken.stream() : Stream.concat(taken.stream(), Stream.of(Optional.empty()));
    }

    /** For a location outside the file system. One on another machine is not asked again. */
    static Stream<Optional<String>> at(String location, ResourceLoader resources) {
        if (!location.startsWith("classpath") && Imports.schemeOf(location).isPresent()) {
            return Stream.of(Optional.empty());
        }
        try {
            return Stream.of(new PathMatchingResourcePatternResolver(resources).getResources(location))
                    .filter(Resource::isReadable)
                    .map(FileTexts::of);
        } catch (IOException | RuntimeException e) {
            return Stream.of(Optional.empty());
        }
    }

    /** In both encodings that a bean is likely to have used. Nothing if it is too large, or cannot be read. */
    static Optional<String> of(Resource resource) {
        try (InputStream content = resource.getInputStream()) {
            byte[] bytes = content.readNBytes(MAX_BYTES + 1);
            return bytes.length > MAX_BYTES
                    ? Optional.empty()
                    : Optional.of(Stream.of(StandardCharsets.UTF_8, StandardCharsets.ISO_8859_1)
                            .map(charset -> new String(bytes, charset))
                            .distinct()
                            .collect(Collectors.joining("\n")));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** The forms in which a message may quote it: line by line, and with the lines joined, as a PEM parser has them. */
    static Stream<String> piecesOf(String text) {
        return Stream.concat(text.lines().map(String::strip), Stream.of(text.replaceAll("\\s+", "")));
    }
}
