package dev.rcu;

import java.util.Iterator;
import java.util.function.BooleanSupplier;

/** A walk in checking mode, which may outlive the section that it began in. It is reported once. */
final class CheckedIterator<T> implements Iterator<T> {

    private final Iterator<T> walk;
    private final BooleanSupplier check;
    private boolean sound;

    /** @param check reports a misuse and returns false, unless this thread may read */
    CheckedIterator(Iterator<T> walk, BooleanSupplier check) {
        this.walk = walk;
        this.check = check;
        this.sound = check.getAsBoolean();
    }

    @Override
    public boolean hasNext() {
        return walk.hasNext();
    }

    @Override
    public T next() {
        sound = sound && check.getAsBoolean();
        return walk.next();
    }

    @Override
    public void remove() {
        walk.remove();
    }
}
