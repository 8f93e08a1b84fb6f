package dev.rcu.recipes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.RcuDomain;
import dev.rcu.RcuList;
import dev.rcu.ReadSection;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadToUpdateTest {

    private final RcuDomain rcu = RcuDomain.builder("tokens").checking(true).build();
    private final Queue<Token> revoked = new ConcurrentLinkedQueue<>();
    private final RcuList<Token> tokens = new RcuList<>(rcu, revoked::add);

    boolean renew(String user) {
        try (ReadSection section = rcu.read()) {
            RcuList.Entry<Token> entry = tokens.find(token -> token.user().equals(user) && token.expired());
            // Null from replace() means that another thread was quicker.
            return entry != null && entry.replace(new Token(user, false)) != null;
        }
    }

    @Test
    void ofSeveralReadersWhoFindAnExpiredTokenOneRenewsIt() {
        for (int i = 0; i < 300; i++) {
            tokens.addLast(new Token("user" + i, true));
        }
        long renewed = Stream.generate(() -> CompletableFuture.supplyAsync(() ->
                        IntStream.range(0, 300).filter(i -> renew("user" + i)).count()))
                .limit(4)
                .toList()
                .stream()
                .mapToLong(CompletableFuture::join)
                .sum();
        rcu.barrier();

        assertThat(renewed).isEqualTo(300);
        assertThat(revoked).hasSize(300).doesNotHaveDuplicates().allMatch(Token::expired);
    }

    record Token(String user, boolean expired) {}
}
