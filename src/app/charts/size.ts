import { type RefObject, useEffect, useRef, useState } from "react";

export interface Size {
  width: number;
  height: number;
  /** The font size, by which margins and markers grow. */
  em: number;
}

/** Zero until the element has been laid out. */
export function useSize(): [RefObject<HTMLDivElement | null>, Size] {
  const container = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0, em: 12 });
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect, target }]) =>
      setSize({
        width: contentRect.width,
        height: contentRect.height,
        em: parseFloat(getComputedStyle(target).fontSize) || 12,
      }),
    );
    observer.observe(container.current!);
    return (): void => observer.disconnect();
  }, []);
  return [container, size];
}
