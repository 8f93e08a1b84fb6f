package example;

import dev.rcu.spring.RcuProtected;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

@Component
@RcuProtected
class Greeter implements AutoCloseable {

    private final String greeting;

    Greeter(@Value("${greeting:hello}") String greeting) {
        this.greeting = greeting;
    }

    String greet() {
        return greeting;
    }

    @Override
    public void close() {
        System.out.println("closed " + greeting);
    }
}
