package org.springframework.samples;

import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import java.util.function.Supplier;
import org.springframework.beans.factory.annotation.Value;

/** An application's bean in a package that looks like the framework's. */
@RcuProtected
public class Clinic {

    @Value("${name}")
    private String name;

    public String name() {
        return name;
    }

    /** Not protected, so only its annotation gives it a section. */
    public static class Desk {

        @RcuRead
        public String serve(Supplier<String> work) {
            return work.get();
        }
    }
}
