package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RcuListTest {

    private final RcuDomain rcu = RcuDomain.create("list");
    private final List<Integer> disposed = new CopyOnWriteArrayList<>();
    private final RcuList<Integer> list = new RcuList<>(rcu, disposed::add);

    @Property(seed = "7", tries = 100)
    void anySequenceOfUpdatesMatchesAnArrayListAndLosesNoElement(@ForAll long seed) {
        Random random = new Random(seed);
        List<Integer> gone = new CopyOnWriteArrayList<>();
        List<RcuList<Integer>> lists = List.of(new RcuList<>(rcu, gone::add), new RcuList<>(rcu, gone::add));
        List<List<Integer>> models = List.of(new ArrayList<>(), new ArrayList<>());
        Map<Integer, RcuList.Entry<Integer>> entries = new HashMap<>();
        for (int next = 0; next < 80; next++) {
            int which = random.nextInt(2);
            List<Integer> model = models.get(which);
            int index = model.isEmpty() ? -1 : random.nextInt(model.size());
            switch (random.nextInt(index < 0 ? 3 : 7)) {
                case 0 -> {
                    entries.put(next, lists.get(which).addFirst(next));
                    model.add(0, next);
                }
                case 1 -> {
                    entries.put(next, lists.get(which).addLast(next));
                    model.add(next);
                }
                case 2 -> {
                    lists.get(which).splice(lists.get(1 - which));
                    model.addAll(models.get(1 - which));
                    models.get(1 - which).clear();
                }
                case 3 -> assertThat(entries.get(model.remove(index)).remove()).isTrue();
                case 4 -> {
                    entries.put(next, entries.get(model.get(index)).addBefore(next));
                    model.add(index, next);
                }
                case 5 -> {
                    entries.put(next, entries.get(model.get(index)).addAfter(next));
                    model.add(index + 1, next);
                }
                default -> entries.put(next, entries.get(model.set(index, next)).replace(next));
            }
            for (int i = 0; i < 2; i++) {
                assertThat(lists.get(i)).containsExactlyElementsOf(models.get(i));
                assertThat(lists.get(i).size()).isEqualTo(models.get(i).size());
            }
        }
        lists.forEach(each -> each.removeIf(element -> true));
        rcu.barrier();
        assertThat(gone).containsExactlyInAnyOrderElementsOf(entries.keySet());
    }

    @Test
    void aReaderOnARemovedEntryFindsItsWayBack() {
        list.addLast(1);
        RcuList.Entry<Integer> second = list.addLast(2);
        list.addLast(3);
        Iterator<Integer> walk = list.iterator();
        walk.next();
        second.remove();

        assertThat(walk).toIterable().containsExactly(2, 3);
    }

    @Test
    void aWalkGoesOnFromAnEntryUntilItsRemovalIsOverAGracePeriodOld() {
        RcuList.Entry<Integer> entry = list.addLast(2);
        list.addFirst(1);
        list.addLast(3);

        try (ReadSection section = rcu.read()) {
            assertThat(entry.following()).containsExactly(3);
            entry.remove();
            assertThat(entry.following()).containsExactly(3);
            assertThat(entry.addAfter(4)).isNull();
        }

        rcu.barrier();
        assertThatIllegalStateException().isThrownBy(() -> entry.following().iterator());
    }

    @Test
    void aWalkFromAnEntryRemovedBeforeItsSectionGivesOutNothingThatAwaitsDisposal() {
        RcuList<Integer> other = new RcuList<>(rcu, disposed::add);
        List<RcuList.Entry<Integer>> entries =
                List.of(1, 2, 3, 4, 5, 6).stream().map(list::addLast).toList();
        Semaphore slowCallback = new Semaphore(0);
        rcu.call(slowCallback::acquireUninterruptibly);
        entries.get(0).remove();
        entries.get(1).remove();
        other.splice(list);
        assertThat(entries.get(3).replace(40).replace(400)).isNotNull();
        entries.get(4).remove();
        rcu.synchronize();

        try (ReadSection section = rcu.read()) {
            assertThat(entries.get(0).following()).containsExactly(3, 400, 6);
        } finally {
            slowCallback.release();
        }
    }

    @Test
    void aReaderOfASplicedListDoesNotWalkIntoTheOther() {
        RcuList<Integer> source = new RcuList<>(rcu, disposed::add);
        source.addLast(1);
        Iterator<Integer> walk = source.iterator();
        list.splice(source);
        list.addLast(2);

        assertThat(walk).toIterable().containsExactly(1);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> list.splice(new RcuList<>(RcuDomain.create("list"), disposed::add)));
    }

    @Test
    void anEntryThatWasJustRemovedIsRejected() {
        list.addLast(1);
        RcuList.Entry<Integer> found = list.find(element -> element == 1);
        list.removeIf(element -> element == 1);

        assertThat(found.isRemoved()).isTrue();
        assertThat(found.ifPresent(disposed::add)).isFalse();
        assertThat(found.remove()).isFalse();
        assertThat(found.replace(2)).isNull();
        rcu.barrier();
        assertThat(disposed).containsExactly(1);
    }

    @Test
    void anEntryIsNotRemovedUnderAnActionOnIt() {
        RcuList.Entry<Integer> entry = list.addLast(1);
        try (Actor remover = new Actor("remover")) {
            assertThat(entry.ifPresent(element -> Domains.assertStillWaiting(remover.start(entry::remove))))
                    .isTrue();
        }
        assertThat(list).isEmpty();
    }
}
