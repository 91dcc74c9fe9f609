package conformance

import "testing"

func TestNetworkFunctions(t *testing.T) {
	p := startPair(t)
	p.calls(t, values{
		"address": `'10.0.5.9' | '255.255.255.255' | '0.0.0.0' | '256.0.0.1' | '1' | '1.2' | '1.2.3' | '1..2' | '.1' | '1.' | '1.2.3.4.5' | '01.002.3.4' | '0001.2.3.4' | ' 1.2.3.4'
			| '1.2.3.-4' | '::' | '::1' | '::2' | '::100' | '::1:0' | '1::' | ':1' | '1:' | ':::' | '1::2::3' | '::1.2.3.4' | '::FFFF:1.2.3.4' | '::ffff:1.2.3' | '1.2.3.4::' | '::1.2.3.4:5'
			| '1:2:3:4:5:6:7:8' | '1:2:3:4:5:6:7' | '1:2:3:4:5:6:7::' | '::2:3:4:5:6:7:8' | '1:2:3:4::5:6:7:8' | '1:2:3:4:5:6:7:8:9' | '1:2:3:4:5:6:1.2.3.4' | '1:0:2:3:4:5:6:7'
			| '1:0:0:2:0:0:3:4' | '1:0:0:2:0:0:0:4' | '00001::' | 'fe80::1%eth0' | 'g::' | 'é' | '' | 1.5 | _binary '1.2.3.4' | NULL`,
		"of address": "INET_ATON | INET6_ATON | IS_IPV4 | IS_IPV6",
		"of bytes":   "INET6_NTOA | IS_IPV4_COMPAT | IS_IPV4_MAPPED",
		"bytes":      "'abcd' | 0x01020304 | x'' | x'0102030405' | 1234 | '0123456789abcdef' | NULL",
		"number":     "0 | 167773449 | 2147483648 | 4294967295 | 4294967296 | -1 | 18446744073709551615 | 1.5 | 2.5e0 | '7x' | '' | 0x01020304 | NULL",
		"uuid": `'6ccd780c-baba-1026-9564-5b8c656024db' | '6CCD780CBABA102695645B8C656024DB' | '{6ccd780c-baba-1026-9564-5b8c656024db}' | '{6ccd780cbaba102695645b8c656024db}'
			| '6ccd780c-baba-1026-9564-5b8c656024dg' | '6ccd780cb-aba-1026-9564-5b8c656024db' | 'urn:uuid:6ccd780c-baba-1026-9564-5b8c656024db' | '' | 1 | NULL`,
		"flag": "0 | 1 | 2 | NULL",
	}, "", "{of address}({address})", "{of bytes}(INET6_ATON({address}))", "{of bytes}({bytes})", "INET_NTOA({number})",
		"INET6_NTOA(INET6_ATON('2001:db8::ff') & INET6_ATON('ffff:ff00::'))", "INET6_NTOA(INET6_ATON('2001:db8::ff') >> 8)",
		"IS_UUID({uuid})", "UUID_TO_BIN({uuid})", "UUID_TO_BIN({uuid}, {flag})", "BIN_TO_UUID({bytes})", "BIN_TO_UUID('0123456789abcdef', {flag})",
		"IS_UUID(UUID())", "UUID() = UUID()", "UUID_SHORT() < UUID_SHORT()", "LENGTH(RANDOM_BYTES({flag}))")
}
