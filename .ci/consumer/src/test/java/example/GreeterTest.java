package example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.test.RcuTests;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;

@SpringBootTest
class GreeterTest {

    @Test
    void followsItsProperty(@Autowired ApplicationContext context, @Autowired Greeter greeter) {
        RcuTests.reload(context, "greeting=hi");

        assertThat(greeter.greet()).isEqualTo("hi");
    }
}
