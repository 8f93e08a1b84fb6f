package dev.rcu;

import dev.rcu.ThreadReader.Visitor;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds each reader a slot, without registration and without a lock.
 *
 * <p>A thread's id picks a place in a fixed table. If that place is vacant the thread becomes its <em>resident</em>
 * for life, and finds its slot with one array load. Otherwise it is a <em>visitor</em>, found through a thread-local,
 * and borrows from the pool as detached sections do. So a million idle virtual threads cost a grace period no more than
 * the table.
 */
final class Readers {

    static final int DEFAULT_RESIDENTS = 1024;

    private static final VarHandle PLACE = MethodHandles.arrayElementVarHandle(Resident[].class);

    private final GpSequence sequence;
    final @Nullable Resident[] residents;
    final SlotPool pool;
    private final Runnable failurePoint;
    final ThreadRegistry registry = new ThreadRegistry();

    /** A withdrawn one, for a visitor that has had none yet. */
    private final Slot vacant;

    @SuppressWarnings("ThreadLocalUsage") // domains are independent
    private final ThreadLocal<@Nullable Visitor> visitors = new ThreadLocal<>();

    static {
        Slot.rehearse();
    }

    Readers(GpSequence sequence, Options options) {
        this.sequence = sequence;
        this.residents = new Resident[options.residents];
        this.failurePoint = options.failurePoint;
        this.pool = new SlotPool(sequence);
        this.vacant = Slot.create(sequence);
        vacant.tryWithdraw();
    }

    /** Only a hint: a subclass of Thread may return anything. */
    @SuppressWarnings("deprecation") // threadId() needs Java 19
    static int id(Thread thread) {
        return (int) thread.getId();
    }

    ReadSection enter() {
        ReadSection section = enterIfResident(residents, residents.length - 1);
        return section != null ? section : enterAsNewcomer();
    }

    static @Nullable ReadSection enterIfResident(@Nullable Resident[] table, int mask) {
        Thread thread = Thread.currentThread();
        // A plain load will do: a thread acts only on an entry that it stored itself.
        Resident resident = table[id(thread) & mask];
        if (resident == null || !resident.refersTo(thread)) {
            return null;
        }
        resident.enter();
        return resident;
    }

    /** For a thread that {@link #enterIfResident} has not found. */
    ReadSection enterAsNewcomer() {
        Thread thread = Thread.currentThread();
        int place = placeOf(thread);
        Resident previous = (Resident) PLACE.getVolatile(residents, place);
        // A resident that died inside a section stays until a grace period has reported it.
        if (previous == null || previous.thread.isObsolete()) {
            Resident resident = new Resident(sequence);
            if (PLACE.compareAndSet(residents, place, previous, resident)) {
                resident.enter();
                return resident;
            }
        }
        Visitor visitor = visitors.get();
        if (visitor == null) {
            // All that can run out of memory comes before the section opens.
            failurePoint.run();
            visitor = new Visitor(thread, vacant);
            visitors.set(visitor);
        }
        visitor.enter(thread, pool);
        return visitor;
    }

    @SuppressWarnings("ReferenceEquality") // only to save a store and its GC barrier
    ReadSection enterDetached(@Nullable ReaderLabel label) {
        Thread thread = Thread.currentThread();
        Slot slot = pool.claim(thread);
        try {
            String name = thread.getName();
            if (slot.openedBy != name) {
                slot.openedBy = name;
            }
            failurePoint.run();
            return new DetachedSection(slot, label);
        } catch (Throwable failure) {
            slot.counter += Slot.CLOSE;
            throw failure;
        }
    }

    SectionReader register() {
        SectionReader reader = new SectionReader(sequence);
        registry.add(reader);
        return reader;
    }

    QsbrReader registerQsbr() {
        QsbrThread reader = new QsbrThread(sequence);
        registry.add(reader);
        reader.online();
        return reader;
    }

    boolean isCurrentThreadReading() {
        Thread thread = Thread.currentThread();
        Resident resident = residents[placeOf(thread)];
        if (resident != null && resident.refersTo(thread) && resident.isOpen()) {
            return true;
        }
        // A visitor can become a resident in the middle of a section, so one thread may be both.
        Visitor visitor = visitors.get();
        return (visitor != null && visitor.isReading()) || registry.isCurrentThreadReading();
    }

    /** Passes each open section's slot and ticket to {@code action}, and drops residents that have been collected. */
    void forEachOpen(ObjLongConsumer<Slot> action) {
        for (int place = 0; place < residents.length; place++) {
            Resident resident = (Resident) PLACE.getVolatile(residents, place);
            if (resident != null && !visitIfOpen(resident, action) && resident.refersTo(null)) {
                // Looked at again: the thread may have opened a section, and died, since the first look.
                if (!Slot.isTicket(resident.observe())) {
                    PLACE.compareAndSet(residents, place, resident, (Resident) null);
                }
            }
        }
        for (SlotOwner registered : registry.all()) {
            visitIfOpen(registered.slot, action);
        }
        pool.forEach(slot -> visitIfOpen(slot, action));
    }

    /** Gives back what a burst of readers has left. Call this once in each grace period. */
    void trim(int open) {
        pool.trim(open);
        registry.dropObsolete();
    }

    private static boolean visitIfOpen(Slot slot, ObjLongConsumer<Slot> action) {
        long counter = slot.observe();
        if (Slot.isTicket(counter)) {
            action.accept(slot, counter);
        }
        return Slot.isTicket(counter);
    }

    int countMayUse(long version) {
        int[] count = {0};
        forEachOpen((slot, ticket) -> count[0] += slot.mayUse(ticket, version) ? 1 : 0);
        return count[0];
    }

    int countOpen() {
        int[] count = {0};
        forEachOpen((slot, ticket) -> count[0]++);
        return count[0];
    }

    private int placeOf(Thread thread) {
        return id(thread) & (residents.length - 1);
    }
}
