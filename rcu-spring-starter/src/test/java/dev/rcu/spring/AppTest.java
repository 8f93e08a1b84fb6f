package dev.rcu.spring;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an application, and closes it. */
public abstract class AppTest {

    public App app;

    @BeforeEach
    void createApp(@TempDir Path folder) {
        app = new App(folder);
    }

    @AfterEach
    void closeApp() {
        app.close();
    }
}
