package dev.rcu;

/**
 * The cache line before a subclass's fields. The JVM lays out superclass fields first; the int fills the gap after the
 * object header, which a subclass's field could otherwise take.
 */
abstract class Padding {
    int gap;
    long p1;
    long p2;
    long p3;
    long p4;
    long p5;
    long p6;
    long p7;
}
