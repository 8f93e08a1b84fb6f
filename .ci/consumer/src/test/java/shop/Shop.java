package shop;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.stereotype.Component;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Protected beans of each kind, for tests of each kind. */
class Shop {

    static final String PROTECT_THE_POOL = "rcu.protect=dataSource";

    @RcuProtected
    @ConfigurationProperties("sign")
    record Sign(@DefaultValue("corner") String name) {}

    @Component
    @RcuProtected
    static class Clerk {

        @Value("${greeting:hello}")
        private String greeting;

        String greet() {
            return greeting;
        }
    }

    /** It has no proxy, and takes a bean that has none either. */
    @Component
    @RcuProtected
    record Window(Sign sign) {

        String show() {
            return "see " + sign.name();
        }
    }

    interface Stock {
        int count();
    }

    @Configuration(proxyBeanMethods = false)
    static class Warehouse {

        @Bean
        @RcuProtected
        Stock stock(@Value("${stock:1}") int count) {
            return () -> count;
        }
    }

    @Component
    record Counter(Clerk clerk, RcuHolder<Clerk> heldClerk, RcuHolder<Window> window, RcuHolder<DataSource> pool) {}

    @RestController
    static class Front implements Supplier<String> {

        private final RcuHolder<Sign> sign;
        private final RcuHolder<Stock> stock;
        private final RcuConfig config;

        Front(RcuHolder<Sign> sign, RcuHolder<Stock> stock, RcuConfig config) {
            this.sign = sign;
            this.stock = stock;
            this.config = config;
        }

        @Override
        @RcuRead
        @GetMapping("/")
        public String get() {
            return sign.get().name() + " has " + stock.get().count() + " in generation " + config.generation();
        }
    }
}
