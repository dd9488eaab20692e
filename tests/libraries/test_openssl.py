"""OpenSSL's evp.h, against Python's hashlib and published test vectors."""

import hashlib

LIBRARY = dict(
    title="OpenSSL evp.h", headers=["openssl/evp.h"], package="libcrypto", own=r"/openssl/", exports=["libcrypto.so"]
)


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_hashes_in_pieces(m):
    digest = bytearray(m.EVP_MD_get_size(m.EVP_sha256()))
    with m.EVP_MD_CTX_new() as context:
        assert m.EVP_DigestInit_ex(context, m.EVP_sha256(), m.ffi.NULL) == 1
        for piece in (b"a\0b", bytes(1000)):
            assert m.EVP_DigestUpdate(context, piece, len(piece)) == 1
        assert m.EVP_DigestFinal_ex(context, digest, m.ffi.NULL) == 1
    assert digest == hashlib.sha256(b"a\0b" + bytes(1000)).digest()


def test_derives_the_key_of_rfc_6070(m):
    key = bytearray(20)
    assert m.PKCS5_PBKDF2_HMAC_SHA1("password", salt=b"salt", iter=4096, out=key) == 1
    assert key.hex() == "4b007901b765489abead49d926f721d065a429c1"


def test_encrypts_the_block_of_fips_197(m):
    block, size = bytearray(32), m.ffi.new("int")
    with m.EVP_CIPHER_CTX_new() as context:
        assert m.EVP_EncryptInit_ex(context, m.EVP_aes_128_ecb(), m.ffi.NULL, bytes(range(16)), m.ffi.NULL) == 1
        assert m.EVP_EncryptUpdate(context, block, size, bytes(range(0, 256, 17))) == 1
    assert block[: size[0]].hex() == "69c4e0d86a7b0430d8cdb78070b4c55a"


def test_finds_the_public_key_of_rfc_8032(m):
    secret = bytes.fromhex("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60")
    public, size = bytearray(32), m.ffi.new("size_t")
    size[0] = len(public)
    with m.EVP_PKEY_new_raw_private_key(m.EVP_PKEY_ED25519, m.ffi.NULL, secret) as key:
        assert m.EVP_PKEY_get_raw_public_key(key, public, size) == 1
    assert public.hex() == "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"
