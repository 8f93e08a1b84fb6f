package dev.rcu;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A subclass, so that a program which never checks pays for no test in {@code get()}. */
final class CheckedCell<T extends @Nullable Object> extends RcuCell<T> {

    private final Checker checker;
    private final BooleanSupplier declaredLockHeld;

    CheckedCell(T value, Checker checker, BooleanSupplier declaredLockHeld) {
        super(value);
        this.checker = checker;
        this.declaredLockHeld = declaredLockHeld;
    }

    @Override
    public T get() {
        if (!checker.mayRead() && !isLocked()) {
            checker.report("A cell was read outside any section, and without its update lock", null);
        }
        return getUnchecked();
    }

    @Override
    public T getLocked() {
        if (!isLocked()) {
            checker.report("getLocked() was called without the cell's update lock", null);
        }
        return getUnchecked();
    }

    private boolean isLocked() {
        return isBeingUpdatedByCurrentThread() || declaredLockHeld.getAsBoolean();
    }
}
