/** The name after the newest of `names`, which is first: "dance" gives "dance-2", "a09" gives "a10". */
export function nextTakeName(names: string[]): string {
  const newest = names[0] ?? "take-00";
  const [, stem = `${newest}-`, digits = "1"] = /^(.*?)(\d{1,9})$/s.exec(newest) ?? [];
  for (let number = Number(digits) + 1; ; ++number) {
    const name = stem + String(number).padStart(digits.length, "0");
    if (!names.includes(name)) return name;
  }
}
