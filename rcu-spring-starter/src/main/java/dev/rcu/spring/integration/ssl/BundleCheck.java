package dev.rcu.spring.integration.ssl;

import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;

/** Finds what would otherwise show only in a handshake. */
final class BundleCheck {

    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "DSA", "SHA256withDSA", "EdDSA", "EdDSA");

    private BundleCheck() {}

    static void check(SslBundle next, @Nullable SslBundle live) {
        next.createSslContext();
        KeyStore keys = next.getStores().getKeyStore();
        if (keys == null) {
            return;
        }
        try {
            for (String alias : Collections.list(keys.aliases())) {
                if (keys.isKeyEntry(alias)
                        && alias.equalsIgnoreCase(
                                Objects.requireNonNullElse(next.getKey().getAlias(), alias))
                        && keys.getCertificate(alias) instanceof X509Certificate certificate) {
                    // One that is in use is no reason to refuse another change.
                    if (!has(live, certificate)) {
                        certificate.checkValidity();
                    }
                    requireAPair(keys.getKey(alias, passwordOf(next)), certificate);
                }
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("its SSL bundle cannot be used", e);
        }
    }

    private static boolean has(@Nullable SslBundle bundle, X509Certificate certificate)
            throws GeneralSecurityException {
        try {
            KeyStore keys = bundle == null ? null : bundle.getStores().getKeyStore();
            return keys != null && keys.getCertificateAlias(certificate) != null;
        } catch (IllegalStateException neverLoadedAndNowGone) {
            return false;
        }
    }

    private static char @Nullable [] passwordOf(SslBundle bundle) {
        String own = bundle.getKey().getPassword();
        String password = own != null ? own : bundle.getStores().getKeyStorePassword();
        return password == null ? null : password.toCharArray();
    }

    /** A certificate and its key are two files, and a renewal may have written only one. */
    private static void requireAPair(@Nullable Key key, X509Certificate certificate) throws GeneralSecurityException {
        String algorithm = key == null ? null : SIGNATURES.get(key.getAlgorithm());
        // A key that stays in its hardware has no encoding.
        if (algorithm == null || !(key instanceof PrivateKey secret) || secret.getEncoded() == null) {
            return;
        }
        byte[] text = certificate.getEncoded();
        Signature signer = Signature.getInstance(algorithm);
        signer.initSign(secret);
        signer.update(text);
        Signature verifier = Signature.getInstance(algorithm);
        verifier.initVerify(certificate.getPublicKey());
        verifier.update(text);
        if (!verifier.verify(signer.sign())) {
            // Not the words of a PEM file, which would be masked.
            throw new IllegalArgumentException("the key and the cert in its SSL bundle are not a pair");
        }
    }
}
