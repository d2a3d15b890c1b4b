export function Brand() {
  return (
    <h1 className="brand inline">
      <img src="/icon.svg" alt="" width={22} height={22} />
      <span>Shaderscope</span>
    </h1>
  );
}
