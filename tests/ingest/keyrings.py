"""Make keys with gpg, and count a keyring's links from gpg's plain listing, without trustgraph."""

import subprocess
from collections import defaultdict


class Home:
    """A GnuPG home in which each key has a nickname. Each step happens on the first of January of a year."""

    def __init__(self, folder):
        self.folder, self.keys = folder, {}

    def gpg(self, *arguments, year=2020, typed=None):
        options = ["--homedir", self.folder, "--batch", "--yes", "--no-tty", "--no-options", "--disable-dirmngr"]
        options += ["--pinentry-mode", "loopback", "--passphrase", "", "--trust-model", "always", "--utf8-strings"]
        options += ["--faked-system-time", f"{year}0101T000000!", "--allow-weak-key-signatures"]
        options += ["--command-fd", "0"] if typed else []
        text = "".join(f"{line}\n" for line in typed or ())
        done = subprocess.run(["gpg", *map(str, [*options, *arguments])], input=text.encode(), capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    def create(self, nickname, user_id, *, algorithm="ed25519", expires="never"):
        made = self.gpg("--status-fd", 1, "--quick-gen-key", "--", user_id, algorithm, "cert", expires, year=2018)
        self.keys[nickname] = made.split(b"KEY_CREATED P ")[1].split()[0].decode()

    def certify(self, issuer, key, *options, user_ids=(), year=2020):
        self.gpg("-u", self.keys[issuer], *options, "--quick-sign-key", self.keys[key], *user_ids, year=year)

    def edit(self, key, *typed, options=(), year):
        self.gpg(*options, "--edit-key", self.keys[key], typed=[*typed, "save"], year=year)

    def export(self, *nicknames, armour=False):
        return self.gpg(*(["--armor"] if armour else []), "--export", *map(self.keys.get, nicknames))

    def close(self):
        subprocess.run(["gpgconf", "--homedir", self.folder, "--kill", "gpg-agent"], check=True)


def certified_pairs(listing, now):
    """By key id: all pairs of known keys, and those that no rule on expiry or revocation leaves out."""
    records = [line.split(":") for line in listing.splitlines()]
    keys = {record[4]: record for record in records if record[0] == "pub"}
    said, key, user_id = defaultdict(list), None, None
    for place, record in enumerate(records):
        if record[0] in ("pub", "uid", "uat", "sub"):
            key, user_id = record[4] if record[0] == "pub" else key, place if record[0] == "uid" else None
        elif record[0] in ("sig", "rev") and user_id and record[4] in keys and record[4] != key:
            late = keys[record[4]][6] and int(record[5]) >= int(keys[record[4]][6])
            said[record[4], key, user_id].append((int(record[5]), record[10][:2], record[6], late))
    valid = set()
    for (issuer, key, user_id), own in said.items():
        _, kind, expires, _ = max((each for each in own if each[1] == "30" or not each[3]), default=(0, "30", "", 0))
        revoked = kind == "30" or "r" in (keys[issuer][1], keys[key][1], records[user_id][1])
        if not revoked and not (expires and int(expires) <= now):
            valid.add((issuer, key))
    return {pair[:2] for pair, own in said.items() if any(each[1] != "30" for each in own)}, valid
