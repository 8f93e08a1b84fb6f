package dev.rcu.spring;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import org.springframework.util.FileSystemUtils;

/** Updates a mounted volume as Kubernetes does: a new hidden folder, then one swap of the {@code ..data} link. */
public final class Kubelet {

    private final Path mount;
    private int version;

    public Kubelet(Path mount) {
        this.mount = mount;
    }

    public void project(Map<String, String> files) {
        try {
            Path data = Files.createDirectories(mount.resolve("..v" + ++version));
            for (Map.Entry<String, String> file : files.entrySet()) {
                Files.writeString(data.resolve(file.getKey()), file.getValue());
                Files.setLastModifiedTime(data.resolve(file.getKey()), FileTime.fromMillis(0));
            }
            Path link = Files.createSymbolicLink(mount.resolve("..data_tmp"), data.getFileName());
            Files.move(link, mount.resolve("..data"), StandardCopyOption.ATOMIC_MOVE);
            for (String name : files.keySet()) {
                if (!Files.isSymbolicLink(mount.resolve(name))) {
                    Files.createSymbolicLink(mount.resolve(name), Path.of("..data", name));
                }
            }
            FileSystemUtils.deleteRecursively(mount.resolve("..v" + (version - 1)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
