package dev.rcu.recipes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rcu.RcuCell;
import dev.rcu.RcuDomain;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginUnloadTest {

    private final RcuDomain rcu = RcuDomain.builder("plug-ins").checking(true).build();
    private final RcuCell<Runnable> plugin = rcu.cell(() -> {});

    void unload(URLClassLoader loader) throws IOException {
        plugin.swap(null);
        rcu.synchronize(); // nobody runs its code, so it queues no more callbacks
        rcu.barrier(); // and those that it has queued are done
        loader.close();
    }

    @Test
    void aCallbackThatThePluginQueuedLastStillFindsItsResources(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("farewell.txt"), "bye");
        URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, null);
        AtomicBoolean found = new AtomicBoolean();
        CountDownLatch running = new CountDownLatch(1);
        plugin.swap(() -> {
            running.countDown();
            await().until(() -> plugin.getUnchecked() == null);
            rcu.call(() -> found.set(loader.findResource("farewell.txt") != null));
        });
        rcu.wrap(ForkJoinPool.commonPool()).execute(() -> plugin.get().run());
        await().until(() -> running.getCount() == 0);

        unload(loader);

        assertThat(found).isTrue();
        assertThat(loader.findResource("farewell.txt")).isNull();
    }
}
