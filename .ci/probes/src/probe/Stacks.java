package probe;

import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cloud.openfeign.EnableFeignClients;
import org.springframework.cloud.openfeign.FeignClient;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** What an application on each stack would have written. Only one of these is loaded at a time. */
final class Stacks {

    private Stacks() {}

    @EnableAsync
    @EnableScheduling
    static class Tasks {

        @Async
        public void ship() {}

        @Scheduled(cron = "@yearly")
        public void takeStock() {}
    }

    @RestController
    static class Web {

        @GetMapping("/price")
        public int price() {
            return 1;
        }
    }

    @EnableMethodSecurity
    static class Security {

        @PreAuthorize("hasRole('CLERK')")
        public void refund() {}
    }

    static class Jpa {

        private final EntityManager entities;

        Jpa(EntityManager entities) {
            this.entities = entities;
        }

        @Transactional
        public void save(Parcel parcel) {
            entities.persist(parcel);
        }
    }

    @Entity(name = "Parcel")
    static class Parcel {

        @Id
        long id;
    }

    static class Rabbit {

        @RabbitListener(queues = "orders", autoStartup = "false")
        public void take(String order) {}
    }

    static class Kafka {

        @KafkaListener(topics = "orders", groupId = "shop", autoStartup = "false")
        public void take(String order) {}
    }

    @EnableCaching
    static class Caching {

        @Cacheable("prices")
        public int price(String item) {
            return item.length();
        }
    }

    @EnableFeignClients(clients = Stock.class)
    static class Feign {

        Feign(Stock stock) {}
    }

    @FeignClient(name = "stock", url = "http://127.0.0.1:9")
    interface Stock {

        @GetMapping("/stock")
        int count();
    }
}
