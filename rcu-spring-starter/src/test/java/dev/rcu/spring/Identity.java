package dev.rcu.spring;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.HexFormat;
import java.util.stream.Stream;

/** A key with a self-signed certificate for 127.0.0.1. The JDK has no API that issues one, and keytool is slow. */
public record Identity(PrivateKey key, Certificate certificate) {

    public static final String PASSWORD = "store-secret";

    private static final int SEQUENCE = 0x30;

    public static Identity of(String name) throws GeneralSecurityException {
        return of(name, "20991231000000Z");
    }

    public static Identity expired(String name) throws GeneralSecurityException {
        return of(name, "20020101000000Z");
    }

    private static Identity of(String name, String end) throws GeneralSecurityException {
        KeyPair pair = KeyPairGenerator.getInstance("EC").generateKeyPair();
        byte[] ecdsaWithSha256 = hex("300a06082a8648ce3d040302");
        byte[] subject = der(SEQUENCE, der(0x31, der(SEQUENCE, hex("0603550403"), der(0x0c, text(name)))));
        byte[] versionAndSerial = hex("a0030201020201%02x".formatted(1 + Math.floorMod(name.hashCode(), 127)));
        byte[] forLoopback = hex("a3133011300f0603551d110408300687047f000001");
        byte[] validity = der(SEQUENCE, der(0x18, text("20010101000000Z")), der(0x18, text(end)));
        byte[] body = der(
                SEQUENCE,
                versionAndSerial,
                ecdsaWithSha256,
                subject,
                validity,
                subject,
                pair.getPublic().getEncoded(),
                forLoopback);
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(pair.getPrivate());
        signature.update(body);
        byte[] signed = der(SEQUENCE, body, ecdsaWithSha256, der(0x03, new byte[1], signature.sign()));
        return new Identity(
                pair.getPrivate(),
                CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(signed)));
    }

    private static byte[] der(int tag, byte[]... parts) {
        int length = Stream.of(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        out.writeBytes(hex((length < 128 ? "%02x" : length < 256 ? "81%02x" : "82%04x").formatted(length)));
        Stream.of(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }

    private static byte[] text(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    public static String pem(String kind, byte[] content) {
        return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                .formatted(kind, Base64.getMimeEncoder().encodeToString(content));
    }

    public String certificatePem() throws GeneralSecurityException {
        return pem("CERTIFICATE", certificate.getEncoded());
    }

    public String keyPem() {
        return pem("PRIVATE KEY", key.getEncoded());
    }

    public KeyStore store() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setKeyEntry("own", key, PASSWORD.toCharArray(), new Certificate[] {certificate});
        return store;
    }
}
