package dev.rcu;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The sections that were open when a grace period began. Not thread-safe. */
final class Holdouts {

    private final List<Section> sections = new ArrayList<>();
    private final CombiningTree tree;
    private final Consumer<String> onDeath;
    private int blocker = -1;

    Holdouts(Readers readers, int fanout, Consumer<String> onDeath) {
        readers.forEachOpen((slot, ticket) -> sections.add(new Section(slot, ticket)));
        this.tree = new CombiningTree(fanout, sections.size());
        this.onDeath = onDeath;
    }

    int initialCount() {
        return sections.size();
    }

    boolean allGone() {
        // While the last one found stays, nothing else can end the grace period.
        return (blocker < 0 || isGone(blocker)) && tree.isCleared(this::isGoneOrBlocks);
    }

    private boolean isGoneOrBlocks(int index) {
        blocker = isGone(index) ? -1 : index;
        return blocker < 0;
    }

    List<Section> remaining() {
        List<Section> remaining = new ArrayList<>();
        tree.recheck(index -> {
            boolean gone = isGone(index);
            if (!gone) {
                remaining.add(sections.get(index));
            }
            return gone;
        });
        return remaining;
    }

    private boolean isGone(int index) {
        Section section = sections.get(index);
        Slot slot = section.slot();
        if (!section.isOpen()) {
            return true;
        }
        // The last two reads come after the death, when the thread can no longer close the section itself.
        if (slot.owner() instanceof ThreadReader reader
                && reader.isDead()
                && slot.owner() == reader
                && section.isOpen()) {
            slot.evict(section.ticket());
            onDeath.accept(reader.threadName);
            return true;
        }
        return false;
    }

    record Section(Slot slot, long ticket) {

        boolean isOpen() {
            return slot.observe() == ticket;
        }

        /** Best effort: the thread may leave the section, and begin something else, just before the interrupt lands. */
        void interrupt() {
            Object owner = slot.owner();
            Thread thread = owner instanceof ThreadReader reader
                    ? reader.get()
                    : owner instanceof DetachedSection detached ? Labels.threadOf(detached.label) : null;
            if (thread != null && isOpen()) {
                thread.interrupt();
            }
        }

        /** Runs the user's label, so call it with no lock that the engine needs. */
        HoldoutSnapshot identify() {
            Object owner = slot.owner();
            if (owner instanceof ThreadReader reader) {
                return HoldoutSnapshot.of(reader.describe(), reader.get());
            }
            if (owner instanceof DetachedSection detached && detached.label != null) {
                return HoldoutSnapshot.of(Labels.describe(detached.label), Labels.threadOf(detached.label));
            }
            return HoldoutSnapshot.of("detached section opened by thread \"" + slot.openedBy + '"', null);
        }
    }
}
