// Keeps the visitor's secret in a cookie, which the server sees as soon as a reloaded page connects.
export default function ({ data, setStateValue }) {
  const read = () => document.cookie.match(new RegExp(`(?:^|; )${data.name}=([0-9a-f]{32})(?:;|$)`))?.[1] ?? "";
  const found = read();
  // Another tab may have set one since this tab connected. That one stands, unless it is to be forgotten.
  const secret = found && found !== data.forgotten ? found : data.secret;
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `${data.name}=${secret}; Max-Age=${data.days * 86400}; Path=${data.path}; SameSite=Strict${secure}`;
  if (read() !== data.secret && read() !== data.reported) setStateValue("held", read());
}
