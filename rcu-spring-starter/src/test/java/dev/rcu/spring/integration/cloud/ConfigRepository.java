package dev.rcu.spring.integration.cloud;

import dev.rcu.spring.App;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.springframework.cloud.config.server.EnableConfigServer;

/** A git repository, and a real Config Server in front of it. */
final class ConfigRepository implements AutoCloseable {

    private final Path folder;
    private final Git git;
    private App server;
    private int port;

    ConfigRepository(Path folder) throws GitAPIException {
        this.folder = folder;
        this.git = Git.init()
                .setDirectory(folder.resolve("repository").toFile())
                .setInitialBranch("main")
                .call();
    }

    /** Returns the commit's id. */
    String commit(String yaml) throws IOException, GitAPIException {
        Files.writeString(folder.resolve("repository/shop.yml"), yaml);
        git.add().addFilepattern(".").call();
        return git.commit()
                .setMessage("Change")
                .setAuthor("test", "test@localhost")
                .setSign(false)
                .call()
                .name();
    }

    void startServer() {
        server = new App(folder)
                .with("cloud,server")
                .serveOn(port)
                .arguments(
                        "--rcu.enabled=false",
                        "--spring.cloud.config.enabled=false",
                        "--spring.cloud.config.server.git.uri="
                                + folder.resolve("repository").toUri())
                .start(Serving.class);
        port = server.port();
    }

    void stopServer() {
        server.close();
    }

    /** An application that imports from this server, and may start without it. */
    App client(App app) {
        return app.web()
                .arguments(
                        "--spring.application.name=shop",
                        // The server's jar turns the client off by default.
                        "--spring.cloud.config.enabled=true",
                        "--spring.config.import=optional:configserver:http://127.0.0.1:" + port);
    }

    @Override
    public void close() {
        stopServer();
        git.close();
    }

    @EnableConfigServer
    static class Serving {}
}
