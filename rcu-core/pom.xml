<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.rcu</groupId>
    <artifactId>rcu-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>rcu-core</artifactId>
  <name>RCU core</name>
  <description>Read-copy-update for the JVM, with no dependency but the JDK</description>

  <profiles>
    <profile>
      <id>bench</id>
      <properties>
        <benchmarks.absent>false</benchmarks.absent>
      </properties>
      <dependencies>
        <dependency>
          <groupId>org.hdrhistogram</groupId>
          <artifactId>HdrHistogram</artifactId>
          <version>2.2.2</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
