package example;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

@SpringBootApplication
public class Application {

    public static void main(String[] arguments) throws InterruptedException {
        Greeter greeter = SpringApplication.run(Application.class, arguments).getBean(Greeter.class);
        while (true) {
            System.out.println("says " + greeter.greet());
            Thread.sleep(100);
        }
    }
}
