package dev.rcu.spring.reload;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class RedactorTest {

    @Property(seed = "4", tries = 300)
    void noPartOfAValueSurvivesInAnyCase(
            @ForAll @AlphaChars @NumericChars @StringLength(min = 6, max = 30) String host,
            @ForAll @AlphaChars @NumericChars @StringLength(min = 6, max = 30) String password) {
        Redactor redactor = new Redactor(List.of("db://" + host + "/?password=" + password), Stream::empty);
        String message = "no way to " + host.toUpperCase(Locale.ROOT) + " by '" + password.substring(1) + "'";

        assertThat(redactor.redact(message)).isEqualTo("no way to *** by '***'");
    }

    @Test
    void aSentenceIsRemovedWhereItIsQuotedButItsWordsAreNot() {
        Redactor redactor = new Redactor(List.of("the quick fox jumps over a zebra77"), Stream::empty);

        assertThat(redactor.redact("the quick retry is over")).isEqualTo("the quick retry is over");
        assertThat(redactor.redact("got QUICK fox jumps over a, 'fox' and zebra77"))
                .isEqualTo("got ***, '***' and ***");
    }

    @Test
    void aUrlsEverydayWordsLeaveTheDriversMessageReadable() {
        assertThat(new Redactor(List.of("jdbc:x://vega/db?connectionTimeout=5&user=lyra"), Stream::empty)
                        .redact("Connection to vega refused for user lyra"))
                .isEqualTo("Connection to *** refused for user ***");
    }

    @Test
    void aShortValueIsRemovedOnlyAsAWord() {
        assertThat(new Redactor(List.of("a"), Stream::empty).redact("bad name a"))
                .isEqualTo("bad name ***");
    }

    @Test
    void anUnrelatedValueIsRemovedWhole() {
        assertThat(new Redactor(List.of(), () -> Stream.of("s3cr3t")).redact("got xs3cr3t"))
                .isEqualTo("got x***");
    }
}
